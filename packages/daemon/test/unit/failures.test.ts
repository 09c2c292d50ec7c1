// What goes wrong in one node, link or client ends no other.
import { afterEach, beforeEach, expect, jest, test } from '@jest/globals';
import { NodeState } from '@pipeloom/protocol';
import { ReplyQueue } from '../../src/core/reply-queue.js';
import { cleanUp, driverOf, type FakeNode, logged, Rig } from './rig.js';

let lines: string[][];
beforeEach(() => void (lines = ['pw.node', 'pw.link', 'pw.core'].map(logged)));
afterEach(cleanUp);

function boom(): never {
  throw new Error('boom');
}

/** One stream on two sinks, of which `bad` drives. */
async function playing() {
  const rig = new Rig();
  const [good, bad] = [rig.sink('good'), rig.sink('bad', { 'priority.driver': 1 })];
  const stream = rig.play(good);
  rig.link(stream, bad);
  await rig.settle();
  expect(driverOf(stream)).toBe('bad');
  const expectOthersToGoOn = async (
    causes: unknown = expect.arrayContaining([expect.stringMatching(/\(bad\).*(boom|limit)/)]),
  ) => {
    await rig.settle();
    expect([good, stream].map((node) => [driverOf(node), node.state])).toEqual(
      Array(2).fill(['good', NodeState.Running]),
    );
    expect(stream.impl.commands).toEqual(['Start']);
    expect(lines.flat()).toEqual(causes);
  };
  return { rig, bad, expectOthersToGoOn };
}

test('a driver that fails is left out, until a suspension mends it', async () => {
  const { rig, bad, expectOthersToGoOn } = await playing();
  bad.impl.events.emit('error', new Error('boom'));
  await expectOthersToGoOn();
  expect(bad.state).toBe(NodeState.Error);
  bad.runner.suspend();
  await rig.settle();
  expect([driverOf(bad), bad.state]).toEqual(['bad', NodeState.Running]);
});

test('a driver that has lost its half on the data thread is destroyed', async () => {
  const { rig, bad, expectOthersToGoOn } = await playing();
  bad.impl.isBroken = true;
  bad.impl.events.emit('error', new Error('boom'));
  await expectOthersToGoOn([]);
  expect(rig.registry.get(bad.id)).toBeUndefined();
});

test('a node that oversteps a limit from a timer of its own fails alone', async () => {
  const { bad, expectOthersToGoOn } = await playing();
  bad.impl.change({ big: 'x'.repeat(300_000) });
  await expectOthersToGoOn();
  expect(bad.state).toBe(NodeState.Error);
});

const CALLS = [
  'sendCommand',
  'setIo',
  'addTarget',
  'removeTarget',
  'portSetParam',
  'portSetMix',
  'portUseBuffers',
  'portSetIo',
  'sync',
  'close',
] as const satisfies (keyof FakeNode)[];

test('a node whose every call throws can be destroyed, and leaves nothing behind', async () => {
  const { rig, bad, expectOthersToGoOn } = await playing();
  for (const call of CALLS) jest.spyOn(bad.impl, call).mockImplementation(boom);
  bad.destroy();
  await expectOthersToGoOn();
  const kinds = [...rig.registry.all()].map(({ constructor }) => constructor.name).sort();
  expect(kinds).toEqual(['Factory', 'Link', 'Module', 'Node', 'Node', 'Port', 'Port', 'Port', 'Port']);
});

// The first fails the making of the link, and the second comes only once the node has gone.
const LATER_CALLS = CALLS.filter((call) => call !== 'portSetMix' && call !== 'removeTarget');

test.each(LATER_CALLS)('a newcomer whose %s throws does not stop the sink or its stream', async (call) => {
  const rig = new Rig();
  const sink = rig.sink('sink');
  const stream = rig.play(sink);
  await rig.settle();
  const bad = rig.node('bad');
  jest.spyOn(bad.impl, call).mockImplementation(boom);
  rig.link(bad, sink);
  await rig.settle();
  bad.destroy();
  await rig.settle();
  expect([sink, stream].map(({ impl, state }) => [impl.commands, state])).toEqual(
    Array(2).fill([['Start'], NodeState.Running]),
  );
  expect(lines.flat()).toContainEqual(expect.stringContaining('boom'));
});

test('a listener that throws does not keep an object in the registry', () => {
  const rig = new Rig();
  const node = rig.node('node');
  node.lifetime.on('destroyed', boom);
  rig.registry.hooks.once('removed', boom);
  node.destroy();
  expect([rig.registry.get(node.id), lines.flat().length]).toEqual([undefined, 2]);
});

test('a reply that throws after it has waited becomes an error, and the next is sent', async () => {
  const failed = jest.fn();
  const queue = new ReplyQueue(failed);
  queue.holdFor(Promise.resolve());
  queue.reply(boom);
  await new Promise<void>((resolve) => queue.reply(resolve));
  expect(failed.mock.calls).toEqual([[new Error('boom')]]);
});
