import { expect, test } from '@jest/globals';
import { parseRules } from '@pipeloom/context';
import type { DeviceBackend, Found } from '@pipeloom/devices';
import { dictOf, tryParseJson } from '@pipeloom/spa';
import { applyHardwareRules } from '../../src/devices/monitor/apply-rules.js';
import { DeviceNames } from '../../src/devices/monitor/device-names.js';
import { FORMER_DEVICE_NAME, FORMER_NODE_NAME, nodePropsFor } from '../../src/devices/monitor/names.js';
import { SavedState } from '../../src/state/saved-state.js';

const backend = { name: 'kind' } as DeviceBackend;
const hardware = (number: number, more: Partial<Found>): Found => ({
  kind: 'found',
  id: String(number),
  name: 'x',
  formerName: 'x',
  suffix: String(number + 1),
  props: dictOf(),
  ...more,
});

/** One run of the session manager, in which twins come in these ports: together, or one by one. */
function run(state: SavedState, ports: string[], together = true, maySave = true) {
  const names = new DeviceNames(backend, state, () => maySave);
  const given = ports.map((place, at) => {
    const twins = (together ? ports : ports.slice(0, at)).filter((port) => port !== place);
    return [place, names.give(hardware(at + 1, { place, twins }), undefined, [])] as const;
  });
  return {
    names: Object.fromEntries(given.map(([place, { name }]) => [place, name.replace('kind_card.', '')])),
    former: given.map(([, { former }]) => former),
  };
}

test('twins keep their names in whatever order they come, also alone', () => {
  const state = new SavedState(undefined);
  const first = { a: 'x', b: 'x.3' };
  expect(run(state, ['a', 'b']).names).toEqual(first);
  expect(run(state, ['b', 'a']).names).toEqual(first);
  expect(run(state, ['b', 'a'], false).names).toEqual(first);
  expect(run(state, ['b']).names).toEqual({ b: 'x.3' });
});

test('a twin that is moved keeps its name, and does not take that of the other', () => {
  const state = new SavedState(undefined);
  run(state, ['a', 'b']);
  expect(run(state, ['c', 'a']).names).toEqual({ a: 'x', c: 'x.3' });
  expect(run(state, ['d', 'c', 'a']).names).toEqual({ a: 'x', c: 'x.3', d: 'x.2' });
});

test('a single card has the same name in every port', () => {
  const state = new SavedState(undefined);
  expect(['a', 'b', 'a'].map((port) => run(state, [port]).names[port])).toEqual(['x', 'x', 'x']);
});

test('where no state is saved, twins still get two names', () => {
  const state = new SavedState(undefined);
  expect(run(state, ['a', 'b'], true, false).names).toEqual({ a: 'x', b: 'x.3' });
  expect(state.all().has('device-names')).toBe(false);
});

test('a twin inherits what was saved under their one name once, and not from a card that came before it', () => {
  const state = new SavedState(undefined);
  expect(run(state, ['a', 'b']).former).toEqual([undefined, 'kind_card.x']);
  expect(run(state, ['a', 'b']).former).toEqual([undefined, undefined]);
  expect(run(new SavedState(undefined), ['a', 'b'], false).former).toEqual([undefined, undefined]);
});

test('each byte of an odd letter is an underscore, and the former name reaches the nodes', () => {
  const names = new DeviceNames(backend, new SavedState(undefined), () => true);
  const { name, former } = names.give(hardware(0, { name: 'RØDE:1', formerName: 'R_DE_1' }), undefined, []);
  const device = { id: 1, props: dictOf({ 'device.name': name, [FORMER_DEVICE_NAME]: former }) };
  const own = dictOf({ 'media.class': 'Audio/Sink', 'device.profile.name': 'HiFi: Speaker: sink' });
  expect(Object.fromEntries(nodePropsFor(backend, device, own, new Set()))).toMatchObject({
    'node.name': 'kind_output.R__DE_1.HiFi__Speaker__sink',
    [FORMER_NODE_NAME]: 'kind_output.R_DE_1.HiFi__Speaker__sink',
  });
});

test.each([
  ['device.name = new', true],
  ['device.name = old', true],
  ['device.name = "!new"', false],
  ['device.name = other', false],
])('a rule for %s applies to a card that was renamed from old to new: %s', (match, applies) => {
  const rule = tryParseJson(`{ matches = [ { ${match} } ] actions = { update-props = { seen = 1 } } }`)!;
  const props = applyHardwareRules(
    parseRules([rule]),
    dictOf({ 'device.name': 'new', [FORMER_DEVICE_NAME]: 'old' }),
  );
  expect([props.has('seen'), props.get('device.name')]).toEqual([applies, 'new']);
});
