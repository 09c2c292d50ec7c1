// Which nodes run, and with which driver.
import { afterEach, expect, test } from '@jest/globals';
import { NodeState } from '@pipeloom/protocol';
import { cleanUp, driverOf, logged, Rig, type TestNode } from './rig.js';

afterEach(cleanUp);

const running = (...nodes: TestNode[]) => nodes.map(({ state }) => state === NodeState.Running);
const DUMMY = { 'node.driver': true, 'priority.driver': 200_000 };
const FREEWHEEL = { 'node.driver': true, 'priority.driver': 190_000, 'node.group': 'pipewire.freewheel' };

test.each([
  ['the higher priority', { 'priority.driver': 1 }, { 'priority.driver': 2 }, 'b'],
  ['the older of equals', { 'priority.driver': 5 }, { 'priority.driver': 5 }, 'a'],
  ['the older, since a negative priority is none', { 'priority.driver': -3 }, {}, 'a'],
  ['the one that can, whatever the priority', { 'priority.driver': 9, 'node.driver': false }, {}, 'b'],
  ['a lazy one, for one that requests', { 'node.supports-request': 1 }, { 'node.supports-lazy': 1 }, 'b'],
  ['not a lazy one that is less keen', { 'node.supports-request': 2 }, { 'node.supports-lazy': 1 }, 'a'],
  [
    'priority before laziness',
    { 'node.supports-request': 1, 'priority.driver': 1 },
    { 'node.supports-lazy': 1 },
    'a',
  ],
])('of two linked drivers: %s', async (_name, first, second, winner) => {
  const rig = new Rig();
  const [a, b] = [rig.sink('a', first), rig.sink('b', second)];
  rig.link(a, b);
  await rig.settle();
  expect([a, b].map(driverOf)).toEqual([winner, winner]);
  const [driver, follower] = winner === 'a' ? [a, b] : [b, a];
  expect([driver, follower].map(({ props }) => props.get('node.driver-id'))).toEqual([
    undefined,
    `${driver.id}`,
  ]);
});

test.each([
  ['nothing', {}, {}, 'a', false],
  ['other groups', { 'node.group': 'x' }, { 'node.group': 'y' }, 'a', false],
  ['a group', { 'node.group': '[ x y ]' }, { 'node.group': 'y' }, 'b', true],
  ['a name, but of groups of two kinds', { 'node.group': 'x' }, { 'node.link-group': 'x' }, 'a', false],
  ['a link group', { 'node.link-group': 'x' }, { 'node.link-group': 'x' }, 'b', true],
  ['a sync group that one asks for', { 'node.sync': true }, {}, 'b', true],
  ['no sync group', { 'node.sync': true }, { 'node.sync-group': 'x' }, 'a', false],
])('two sinks that share %s', async (_name, first, second, driver, bothRun) => {
  const rig = new Rig();
  const [a, b] = [rig.sink('a', first), rig.sink('b', { 'priority.driver': 1, ...second })];
  const stream = rig.play(a);
  await rig.settle();
  expect(driverOf(stream)).toBe(driver);
  expect(running(stream, a, b)).toEqual([true, true, bothRun]);
});

test('a group parts when its link goes, and the stream that stays is not stopped', async () => {
  const rig = new Rig();
  const [low, high] = [rig.sink('low'), rig.sink('high', { 'priority.driver': 1 })];
  const stream = rig.play(low);
  const link = rig.link(stream, high);
  await rig.settle();
  expect(driverOf(low)).toBe('high');
  link.destroy();
  await rig.settle();
  expect([driverOf(stream), ...running(low, high)]).toEqual(['low', true, false]);
  expect(stream.impl.commands).toEqual(['Start']);
});

test.each([
  [{}, undefined],
  [{ 'node.want-driver': true }, 'dummy'],
])('two linked streams with %j get the driver %s', async (props, driver) => {
  const rig = new Rig();
  rig.node('dummy', DUMMY);
  const [a, b, alone] = [rig.node('a', props), rig.node('b'), rig.node('alone', props)];
  rig.link(a, b);
  await rig.settle();
  expect([a, b, alone].map(driverOf)).toEqual([driver, driver, undefined]);
  expect(running(a, b, alone)).toEqual([!!driver, !!driver, false]);
});

test('a node that always processes borrows a card that runs anyway, or else the best driver', async () => {
  const rig = new Rig();
  rig.node('dummy', DUMMY);
  const [card, unwilling] = [rig.sink('card', { 'priority.driver': 1000 }), rig.sink('unwilling')];
  const jack = rig.node('jack', { 'node.always-process': true });
  rig.play(unwilling);
  await rig.settle();
  expect(driverOf(jack)).toBe('dummy');
  const stream = rig.play(card);
  await rig.settle();
  expect(driverOf(jack)).toBe('card');
  stream.destroy();
  await rig.settle();
  expect([driverOf(jack), ...running(jack, card)]).toEqual(['dummy', true, false]);
});

test('no node freewheels until one asks for it', async () => {
  const rig = new Rig();
  rig.node('freewheel', FREEWHEEL);
  rig.sink('card', { 'priority.driver': 1000 });
  const [jack, other] = ['jack', 'other'].map((name) => rig.node(name, { 'node.always-process': true }));
  await rig.settle();
  expect(driverOf(jack)).toBe('card');
  jack.impl.change({ 'node.group': 'pipewire.freewheel' });
  await rig.settle();
  expect([jack, other].map(driverOf)).toEqual(['freewheel', 'freewheel']);
});

test.each([
  [{ 'node.passive': true }, {}, false],
  [{ 'node.passive': 'out' }, {}, false],
  [{ 'node.passive': 'in' }, {}, true],
  [{}, { 'port.passive': true }, false],
  [{ 'node.passive': true }, { 'port.passive': false }, true],
])('whether a node with %j and a port with %j wakes a sink: %s', async (props, portProps, wakes) => {
  const rig = new Rig();
  const [sink, filter] = [rig.sink('sink'), rig.node('filter', props, { props: portProps })];
  rig.link(filter, sink);
  await rig.settle();
  expect(running(filter, sink)).toEqual([wakes, wakes]);
});

test('a passive filter runs for its own streams, and not for those of its sink', async () => {
  const rig = new Rig();
  const sink = rig.sink('sink');
  const input = rig.node('in', { 'node.link-group': 'eq', 'media.class': 'Audio/Sink' });
  const output = rig.node('out', { 'node.link-group': 'eq', 'node.passive': true, 'node.trigger': true });
  rig.link(output, sink);
  const direct = rig.play(sink);
  await rig.settle();
  expect(running(input, output, sink)).toEqual([false, false, true]);
  direct.destroy();
  rig.play(input);
  await rig.settle();
  expect(running(input, output, sink)).toEqual([true, true, true]);
  expect(rig.link(sink, input).feedback).toBe(true);
});

test.each([
  [{ 'allow.link.passive': true }, true, []],
  [{}, false, [expect.stringContaining('link.passive has no effect unless')]],
])('link.passive, where the factory has %j', async (linkArgs, passive, warnings) => {
  const lines = logged('mod.link-factory');
  const rig = new Rig({}, { linkArgs });
  const sink = rig.sink('sink');
  rig.link(rig.node('stream'), sink, { 'link.passive': true });
  await rig.settle();
  expect([running(sink), lines]).toEqual([[!passive], warnings]);
});

test.each([
  [{}, ['Start', 'Pause'], NodeState.Idle],
  [{ 'node.pause-on-idle': false }, ['Start'], NodeState.Idle],
  [{ 'node.pause-on-idle': false, 'node.suspend-on-idle': true }, ['Start', 'Suspend'], NodeState.Suspended],
])('a sink with %j whose stream turns inactive has had %j', async (props, commands, state) => {
  const rig = new Rig();
  const sink = rig.sink('sink', props);
  const stream = rig.play(sink);
  await rig.settle();
  stream.setActive(false);
  await rig.settle();
  expect([sink.impl.commands, sink.state]).toEqual([commands, state]);
});
