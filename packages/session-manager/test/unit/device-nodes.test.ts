import { afterAll, expect, test } from '@jest/globals';
import type { GlobalOf, GraphView } from '@pipeloom/client';
import { loadConfig } from '@pipeloom/context';
import type { DeviceBackend } from '@pipeloom/devices';
import { activeProfileToPod, Availability, type Dict, dictOf, ParamId } from '@pipeloom/spa';
import { Sandbox } from '@pipeloom/testkit';
import { DeviceNodes } from '../../src/devices/monitor/device-nodes.js';
import { nodePropsFor, uniqueName } from '../../src/devices/monitor/names.js';

const box = new Sandbox();
afterAll(() => box.close());
const backend = { name: 'kind', sections: { rules: { read: () => [] } } } as unknown as DeviceBackend;
const SOURCE = { 'media.class': 'Audio/Source', 'device.profile.name': 'mono' };

test('a name that is taken gets the suffix of its hardware, and failing that a number', () => {
  expect(uniqueName('a', new Set(['b']), '7')).toBe('a');
  expect(uniqueName('a', new Set(['a']), '7')).toBe('a.7');
  expect(uniqueName('a', new Set(['a', 'a.7', 'a.2']), '7')).toBe('a.3');
});

test.each([
  ['kind_card.x', [], 'kind_input.x.mono'],
  ['kind_card.x', ['kind_input.x.mono'], 'kind_input.x.mono.2'],
  ['renamed', [], 'renamed.mono'],
])('a node of %s beside %j is named %s', (name, taken, expected) => {
  const device = { id: 5, props: dictOf({ 'device.name': name, 'device.bus': 'usb', 'device.serial': 1 }) };
  const props = Object.fromEntries(nodePropsFor(backend, device, dictOf(SOURCE), new Set(taken)));
  expect(props).toMatchObject({
    'node.name': expected,
    'device.id': '5',
    'device.bus': 'usb',
    'priority.session': '2000',
  });
  expect(props).not.toHaveProperty(['device.serial']);
});

test.each([
  ['ends at once', () => Promise.resolve(), 3],
  ['is refused', () => Promise.reject(new Error('no')), 1],
])('a node that %s is given up, until it is forgiven', async (_, bound, attempts) => {
  const orders: Dict[] = [];
  const createObject = (_factory: string, _spec: unknown, props: Dict) => {
    orders.push(props);
    return { bound, destroy() {} };
  };
  const view = {
    all: () => [],
    settled: () => Promise.resolve(),
    core: { createObject },
  } as unknown as GraphView;
  const profile = activeProfileToPod({
    index: 1,
    name: 'on',
    description: 'On',
    priority: 1,
    available: Availability.yes,
    classes: [],
    info: dictOf({ 0: JSON.stringify(SOURCE) }),
    save: false,
  });
  const device = { id: 5, props: dictOf(), params: new Map([[ParamId.Profile, [profile]]]) };
  const faults: string[] = [];
  const nodes = new DeviceNodes(view, backend, device as unknown as GlobalOf<'Device'>, (fault) =>
    faults.push(fault),
  );
  const config = loadConfig('wireplumber.conf', { env: box.env });
  for (let round = 0; round < 9; round++) await Promise.all(nodes.complete(config));
  expect(orders).toHaveLength(attempts);
  expect(faults).toEqual([`cannot use .mono: ${attempts === 1 ? 'no' : 'it ends as soon as it is made'}`]);
  nodes.forgive();
  expect(await Promise.all(nodes.complete(config))).toHaveLength(1);
});
