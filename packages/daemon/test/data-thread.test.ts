// The data thread needs neither the heap nor the main thread, and outlives a node that throws.
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { debian, Desk, node, noise, startPulseServer, startSessionManager, until } from '@pipeloom/testkit';

const script = fileURLToPath(new URL('probes/inspected-daemon.mjs', import.meta.url));
let desk: Desk;
beforeEach(() => void (desk = new Desk()));
afterEach(() => desk.close());

// V8's compilers allocate on the thread too: once for each function, at a time that depends on the machine's load.
// Without them the figure is exact. It is also stricter, since the interpreter keeps no number or object off the heap.
const INTERPRETER_ONLY = ['--no-opt', '--no-maglev', '--no-sparkplug', '--no-lazy', '--expose-gc'];

test('it allocates nothing while it resamples, mixes, filters and records', async () => {
  desk.dropIn(
    'pipewire.conf',
    `context.properties = { default.clock.max-quantum = 128 } context.modules = [ { name = libpipewire-module-filter-chain,
    args = { filter.graph = { nodes = [ { type = builtin, label = bq_lowpass, control = { Freq = 5000 } } ] } capture.props = { node.name = eq, media.class = Audio/Sink } } } ]`,
  );
  const daemon = desk.spawn(node(...INTERPRETER_ONLY, script), ['pulse']);
  await daemon.waitForOutput('ready');
  await startSessionManager(desk, 'ours');
  const recording = await desk.record('auto_null.monitor');
  const streams = {
    resampled: ['-d', 'eq', '--rate=44100'],
    quiet: ['-d', 'auto_null', '--rate=48000', '--volume=30000'],
  };
  for (const [name, args] of Object.entries(streams))
    desk.spawn(debian('pacat'), [`--client-name=${name}`, ...args, '/dev/urandom']);
  // The last commands of the set-up must have reached the thread.
  for (const name of ['eq', ...Object.keys(streams)])
    await desk.node(name, ({ info }) => info?.state === 'running');
  await recording.sound();
  await recording.more(1);

  daemon.stdin.write('heap\n');
  await daemon.waitForOutput('signalled');
  await recording.more(6); // 2250 cycles
  daemon.stdin.write('heap\n');
  expect((await daemon.waitForOutput(/heap (.*)\n/))[1]).toBe('0');
});

test("audio goes on while the daemon's main thread is blocked for 200 ms", async () => {
  const daemon = desk.spawn(node(script));
  await daemon.waitForOutput('ready');
  await startSessionManager(desk, 'ours');
  await startPulseServer(desk, 'ours');
  const recording = await desk.record('auto_null.monitor');
  const clip = noise({ frames: 96_000 });
  const player = desk.spawn(debian('pw-play'), [desk.wav(clip)]);
  await recording.sound();
  // Sound comes out of a daemon that never leaves its stalls.
  daemon.stdin.write('block\n'.repeat(500));
  await daemon.waitForOutput('unblocked');
  await recording.more(2);
  expect(daemon.stdout.match(/unblocked/g)!.length).toBeLessThan(500);
  expect(await recording.finish()).toEqual(clip);
  await player.destroy();
});

test('a driver that throws on it ends alone: its followers lose no sample, and its stream is moved', async () => {
  const daemon = desk.spawn(node(script));
  await daemon.waitForOutput('ready');
  await startSessionManager(desk, 'ours');
  await startPulseServer(desk, 'ours');
  await desk.sink('good', 'node.group=both');
  await desk.sink('bad', 'node.group=both', 'priority.driver=5000');
  const recording = await desk.record('good.monitor');
  desk.spawn(debian('pacat'), ['--client-name=orphan', '-d', 'bad', '/dev/zero']);
  const { id } = await desk.node('bad', ({ info }) => info?.state === 'running');
  await desk.node('good', ({ info }) => info?.props['node.driver-id'] === id);
  const clip = noise({ frames: 144_000 });
  const player = desk.spawn(debian('paplay'), ['-d', 'good', desk.wav(clip)]);
  await recording.sound();
  daemon.stdin.write('break bad\n');
  await player.success();
  // A driver's monitor is a cycle later than a follower's, so the change leaves a gap.
  const sounding = (samples: Int16Array) => samples.filter((sample) => sample !== 0);
  expect(sounding(await recording.finish())).toEqual(sounding(clip));
  await until('the move', async () => (await desk.sinkOf('orphan')) === 'good');
  expect(await desk.pactl('list', 'short', 'sinks')).not.toContain('bad');
  expect(daemon.stderr.split('\n').filter((line) => /bad/.test(line) && !/late/.test(line))).toEqual([
    expect.stringContaining('has ended'),
  ]);
});
