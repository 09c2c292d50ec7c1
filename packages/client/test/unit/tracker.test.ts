import { expect, test } from '@jest/globals';
import { Device, DeviceChange } from '@pipeloom/protocol';
import { ParamId } from '@pipeloom/spa';
import { Tracker } from '../../src/view/tracker.js';

test('an object that changes while its params are fetched is torn until the next round', () => {
  const tracker = new Tracker({ id: 5, type: Device.type, version: 3, permissions: 0, props: new Map() });
  let onInfo: (info: object) => void;
  const proxy = { listen: ({ info }: { info: typeof onInfo }) => (onInfo = info) };
  tracker.follow(proxy as never, 'all', { touched() {}, metadata() {} });
  // A change shows in the flags. These say that the param cannot be read, which spares the request.
  const change = (flags: number) =>
    onInfo({ changeMask: DeviceChange.Params, props: new Map(), params: [{ id: ParamId.Route, flags }] });

  change(0);
  const finish = tracker.startRound();
  change(1);
  finish();
  expect(tracker.isTorn).toBe(true);
  const finishNext = tracker.startRound();
  expect(tracker.isTorn).toBe(true);
  finishNext();
  expect(tracker.isTorn).toBe(false);
});
