import { expect, test } from '@jest/globals';
import { type DeviceNode, RunningDevice } from '@pipeloom/devices';
import {
  Availability,
  dictOf,
  get,
  type ObjectPod,
  ParamId,
  pod,
  profileChoiceToPod,
  PropKey,
  routeChoiceToPod,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { BackendDevice } from '../../src/seam/device.js';

const raise = (error: Error) => (): never => {
  throw error;
};

/** A device in the profile `on`, whose node 4 exists. `events` tells what happened, in order. */
function run(changes: Partial<BackendDevice> = {}) {
  const events: string[] = [];
  const common = { description: '', priority: 0, available: Availability.yes };
  const route = { index: 0, levels: { [PropKey.mute]: pod.bool(true) }, save: false };
  const hardware: BackendDevice = {
    props: dictOf(),
    start() {},
    describe: () => ({
      profiles: [
        { ...common, index: 0, name: 'off', classes: [] },
        { ...common, index: 1, name: 'on', classes: [{ mediaClass: 'Audio/Sink', count: 1, devices: [4] }] },
      ],
      profile: 1,
      routes: [
        { ...common, index: 0, name: 'out', isOutput: true, info: dictOf(), profiles: [1], devices: [4, 5] },
      ],
      nodes: [{ device: 4, props: dictOf(), route }],
    }),
    selectProfile: (index) => events.push(`profile ${index}`),
    selectRoute: ({ index }) => events.push(`route ${index}`),
    close: () => events.push('closed'),
    ...changes,
  };
  const nodes = new Set<DeviceNode>();
  const node: DeviceNode = {
    props: dictOf({ 'card.profile.device': 4 }),
    setProps: (param: ObjectPod) => events.push(`mute ${get.bool(param, PropKey.mute)}`),
    destroy: () => nodes.delete(node) && events.push('node destroyed'),
  };
  const device = new RunningDevice(() => hardware, dictOf());
  device.hooks.on('gone', () => device.close());
  device.start(dictOf({ 'device.name': 'unit' }), () => [...nodes]);
  nodes.add(node);
  return { device, node, events, hardware };
}

test("a new node gets its route's levels", () => {
  const { device, node, events } = run();
  device.nodeAdded(node);
  expect(events).toEqual(['mute true']);
});

test('a node that comes when its profile has been left ends, once it is made', async () => {
  const { device, node, events } = run();
  device.nodeAdded({ ...node, props: dictOf({ 'card.profile.device': 5 }) });
  expect(events).toEqual([]);
  await Promise.resolve();
  expect(events).toEqual(['node destroyed']);
});

test('a node ends before the hardware leaves its profile', () => {
  const { device, events } = run();
  device.setParam(ParamId.Profile, profileChoiceToPod({ name: 'off' }));
  expect(events).toEqual(['node destroyed', 'profile 0']);
});

test.each([
  [profileChoiceToPod({ index: 2 }), 'no profile 2'],
  [profileChoiceToPod({ name: 'loud' }), 'no profile loud'],
  [routeChoiceToPod({ index: 1, device: 4 }), 'no such route'],
  [routeChoiceToPod({ index: 0, device: 5 }), 'no such route'],
  [pod.object(0, ParamId.Props), 'no Props param'],
])('a bad choice is refused before the back end hears of it (%#)', (param, message) => {
  const { device, events } = run();
  expect(() => device.setParam(param.id, param)).toThrow(message);
  expect(events).toEqual([]);
});

test.each([
  [
    'a refusal by the hardware leaves the device, whose nodes get its levels',
    new SystemError('EIO', 'refused'),
    ['mute true'],
  ],
  ['a fault in the back end ends the device', new TypeError('fault'), ['node destroyed', 'closed']],
])('%s', (_, error, after) => {
  const { device, events } = run({ selectRoute: raise(error) });
  expect(() => device.setParam(ParamId.Route, routeChoiceToPod({ index: 0, device: 4 }))).toThrow(error);
  expect(events).toEqual(after);
});

test('a throw while a node is added ends the device, also if closing throws too', () => {
  const { device, node, events } = run({ close: raise(new Error('again')) });
  device.nodeAdded({ ...node, setProps: raise(new Error('fault')) });
  expect(events).toEqual(['node destroyed']);
});

test('a property that the device changes reaches its node, unless a rule has given that another value', () => {
  let screen = 'old';
  const { device, node, hardware } = run();
  const state = hardware.describe();
  const wanted = () => dictOf({ 'node.nick': screen, 'node.description': screen });
  hardware.describe = () => ({ ...state, nodes: [{ device: 4, props: wanted(), route: undefined }] });
  const republish = () => device.setParam(ParamId.Route, routeChoiceToPod({ index: 0, device: 4 }));
  republish();
  const updates: unknown[] = [];
  Object.assign(node, {
    props: dictOf(node.props, wanted(), { 'node.description': 'ruled' }),
    updateProperties: (props: unknown) => updates.push(props),
  });
  screen = 'new';
  republish();
  expect(updates).toEqual([{ 'node.nick': 'new' }]);
});
