// Clients that stall, lie or ask for too much, beside one stream that must stay whole.
import { once } from 'node:events';
import { ftruncateSync, readdirSync, writeSync } from 'node:fs';
import { createConnection } from 'node:net';
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import { AudioRing, AudioStream, connect, implemented } from '@pipeloom/client';
import { Client, ClientNode, Metadata, Node } from '@pipeloom/protocol';
import {
  asS16,
  type Child,
  debian,
  Desk,
  noise,
  type Recording,
  seededRandom,
  shell,
  startStack,
  trimSilence,
  until,
} from '@pipeloom/testkit';

const desk = new Desk();
const clip = noise({ frames: 48000 * 120 });
const FORMAT = { format: 'F32LE', rate: 48000, positions: ['FL', 'FR'] } as const;
let daemon: Child;
let recording: Recording;

const open = () => connect({ remote: desk.nativeSocket });
const descriptors = () => readdirSync(`/proc/${daemon.pid}/fd`).length;

beforeAll(async () => {
  ({ daemon } = await startStack(desk, 'ours'));
  for (const name of ['out', 'side']) await desk.sink(name, 'node.group=both');
  recording = await desk.record('out.monitor');
  desk.spawn(debian('paplay'), ['-d', 'out', desk.wav(clip)]);
  await recording.sound();
  desk.keepRunning();
});
afterEach(async () => {
  await desk.sweep();
  const heard = trimSilence(asS16(await recording.more()), 2);
  expect(heard.findIndex((sample, at) => sample !== clip[at])).toBe(-1);
});
afterAll(() => desk.close());

test('a client that is stopped, and then killed, is named in the log and in pw-top', async () => {
  const sleeper = desk.spawn(debian('pw-play'), [
    '--target=out',
    '-P',
    'node.name=sleeper',
    desk.wav(new Int16Array(48000 * 120)),
  ]);
  await desk.node('sleeper', ({ info }) => info?.state === 'running');
  await recording.more();
  sleeper.signal('SIGSTOP');
  await daemon.waitForOutput(/\(sleeper\) was late/);
  expect(await desk.debian('pw-top', '-b', '-n', '2')).toMatch(/ [1-9]\d* +S16LE 2 48000 +\+ sleeper/);
  await desk.playTone('newcomer', '-d', 'side');
});

test('samples that are no numbers spoil no other stream', async () => {
  const path = desk.wav(new Float32Array(24_000).fill(NaN).fill(Infinity, 12_000));
  expect((await desk.run(debian('pw-play'), ['--target=out', path])).code).toBe(0);
});

test('nonsense in its own activation, io areas and buffers harms only the writer, and none can be shrunk', async () => {
  const core = await open();
  const ring = new AudioRing(8, 65_536);
  const stream = new AudioStream(core, {
    direction: 'playback',
    format: FORMAT,
    ring,
    props: { 'node.name': 'vandal', 'target.object': 'side' },
  });
  const regions: { memId: number; offset: number; size: number }[] = [];
  stream.proxy.listen({
    transport: (region) => regions.push(region),
    portSetIo: (region) => region.size > 0 && regions.push(region),
    portUseBuffers: ({ buffers }) => regions.push(...buffers.map((region) => ({ ...region, size: 256 }))),
  });
  await desk.node('vandal', ({ info }) => info?.state === 'running');
  const random = seededRandom(5);
  const scribble = () => {
    for (const { memId, offset, size } of regions) {
      const words = Int32Array.from({ length: size / 4 }, () =>
        random() < 0.5 ? random() * 5 : random() * 2 ** 32,
      );
      writeSync(core.memory.get(memId)!.fd, words, 0, size, offset);
    }
  };
  const timer = setInterval(scribble, 1);
  await recording.more(1.5).finally(() => clearInterval(timer));
  expect(regions.length).toBeGreaterThan(4);
  for (const { memId } of regions)
    expect(() => ftruncateSync(core.memory.get(memId)!.fd, 0)).toThrow('EPERM');
  core.close();
  ring.close();
});

test('a client that never reads is dropped once its queue is full', async () => {
  const core = await open();
  core.connection.pause();
  const lost = new Promise((resolve) => core.on('lost', resolve));
  const timer = setInterval(() => core.isOpen && Array.from({ length: 200 }, () => core.getRegistry()), 1);
  await lost.finally(() => clearInterval(timer));
  expect((await daemon.waitForOutput(/dropped client .*/))[0]).toMatch(/read|wait/);
});

test('each limit gives its own error, the client stays, and nothing leaks', async () => {
  const before = descriptors();
  const core = await open();
  const many = (count: number, size: number) =>
    new Map(Array.from({ length: count }, (_, index) => [`key.${index}`, 'x'.repeat(size)]));
  await expect(core.client.request('updateProperties', { props: many(1020, 1) })).rejects.toThrow(
    'properties on one object',
  );
  await expect(core.client.request('updateProperties', { props: many(10, 50_000) })).rejects.toThrow(
    'bytes of properties',
  );
  await expect(core.createObject('adapter', Node, { 'factory.name': 'none' }).bound()).rejects.toThrow(
    'no node factory named "none"',
  );
  await expect(core.createObject('metadata', Client).bound()).rejects.toMatchObject({ code: 'EPROTO' });

  const node = core.createObject('client-node', ClientNode);
  const port = (portId: number) =>
    node.call('portUpdate', { direction: 0, portId, changeMask: 1, params: [], info: null });
  await expect(core.checked(() => Array.from({ length: 2049 }, (_, id) => port(id)))).rejects.toThrow(
    '2048 ports on one node',
  );
  const made = Array.from({ length: 4096 }, () =>
    core.createObject('metadata', implemented(Metadata), { 'metadata.name': 'flood' }),
  );
  await expect(made.at(-1)!.bound()).rejects.toThrow('the limit of 4096 nodes and other creations');
  await core.sync();
  core.close();
  await until('the descriptors to close', () => descriptors() <= before);
});

test('bytes that are no message end that connection with a reason', async () => {
  const header = Buffer.alloc(16).fill(0xff, 4, 7);
  const socket = createConnection(desk.nativeSocket).on('error', () => undefined);
  const chunks: Buffer[] = [];
  socket.on('data', (chunk) => chunks.push(chunk)).write(header);
  await once(socket, 'close');
  expect(Buffer.concat(chunks).toString()).toContain('4194304');
});

test('a bind to an id that has been given out again is refused', async () => {
  const [late, maker] = [await open(), await open()];
  const registry = late.getRegistry();
  const first = maker.createObject('metadata', implemented(Metadata), { 'metadata.name': 'first' });
  const id = await first.bound();
  await late.sync();
  late.connection.pause();
  first.destroy();
  expect(
    await maker.createObject('metadata', implemented(Metadata), { 'metadata.name': 'second' }).bound(),
  ).toBe(id);
  const refused = registry.request('destroy', { id });
  late.connection.flush();
  late.connection.resume();
  await expect(refused).rejects.toMatchObject({ code: 'ESTALE' });

  for (const core of [late, maker]) core.close();
});

test('without descriptors, new clients are refused and the old ones kept', async () => {
  const limit = (count: number) => desk.run(shell(`prlimit --pid ${daemon.pid} --nofile=${count}:`));
  const old = await open();
  await limit(descriptors() + 8);
  const attempts = await Promise.allSettled(Array.from({ length: 30 }, open));
  await old.sync();
  await limit(4096);
  for (const attempt of attempts) if (attempt.status === 'fulfilled') attempt.value.close();
  expect(attempts.at(-1)?.status).toBe('rejected');
  await daemon.waitForOutput('refused a client');
  (await open()).close();
  old.close();
});
