// Each module of `pactl load-module`, judged by the samples that pass through it.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createConnection } from 'node:net';
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import {
  asS16,
  bytesOf,
  Desk,
  freePort,
  noise,
  Recording,
  shell,
  type Stack,
  startPulseAudio,
  startStack,
  trimSilence,
  until,
  withDesk,
} from '@pipeloom/testkit';

const desk = new Desk();
const clip = noise({ frames: 12_000 });
const swapped = clip.map((_, at) => clip[at ^ 1]);
const loaded: string[] = [];
let stack: Stack;
const load = async (line: string) =>
  void loaded.push(await desk.pactl('load-module', ...`module-${line}`.split(' ')));
const play = (sink: string) => desk.debian('paplay', '-d', sink, desk.wav(clip));
const WIRE = 'format=s16le rate=48000 channels=2';

async function through(sink: string, source: string): Promise<Int16Array> {
  const recording = await desk.record(source);
  await play(sink);
  await recording.more(0.5);
  return recording.finish();
}

beforeAll(async () => {
  stack = await startStack(desk, 'ours');
  for (const name of ['a', 'b']) await desk.sink(name);
  desk.keepRunning();
});
afterEach(async () => {
  await desk.sweep();
  for (const index of loaded.splice(0).reverse()) await desk.pactl('unload-module', index);
  expect((await desk.list('sources')).map(({ name }) => name)).toEqual(['a.monitor', 'b.monitor']);
});
afterAll(() => desk.close());

test.each([
  ['loopback source=a.monitor sink=b', 'a', 'b.monitor', clip],
  ['loopback source=a.monitor sink=b latency_msec=150', 'a', 'b.monitor', clip],
  [
    'remap-sink sink_name=x master=b channel_map=front-left,front-right master_channel_map=front-right,front-left',
    'x',
    'b.monitor',
    swapped,
  ],
  [
    'remap-source source_name=x master=a.monitor channel_map=front-left,front-right master_channel_map=front-right,front-left',
    'a',
    'x',
    swapped,
  ],
  ['virtual-sink master=b', 'vsink', 'b.monitor', clip],
  ['virtual-source master=a.monitor', 'a', 'vsource', clip],
])('module-%s', async (line, sink, source, expected) => {
  await load(line);
  expect(await through(sink, source)).toEqual(expected);
});

test('module-combine-sink plays on each of its sinks, also on one that comes later', async () => {
  await load('combine-sink sink_name=all sinks=a,late');
  await load('null-sink sink_name=late');
  await desk.linkShows('-l', '|-> late:playback_FR');
  const recordings = await Promise.all(['a', 'late', 'b'].map((name) => desk.record(`${name}.monitor`)));
  await play('all');
  expect(await Promise.all(recordings.map((recording) => recording.finish()))).toEqual([
    clip,
    clip,
    new Int16Array(),
  ]);
});

test('module-pipe-sink and module-pipe-source use FIFOs, and remove them', async () => {
  const [into, from] = [desk.path('into'), desk.path('from')];
  await load(`pipe-source source_name=x file=${into} ${WIRE}`);
  await load(`pipe-sink sink_name=y file=${from} ${WIRE}`);
  const recording = await desk.record('x');
  await desk.run(shell('cat > "$1"'), [into], { input: bytesOf(clip) });
  await recording.more(0.6);
  expect(await recording.finish()).toEqual(clip);

  const reader = desk.spawn(shell('cat "$1"'), [from]);
  await desk.record('y.monitor');
  await play('y');
  expect(await new Recording(reader).finish()).toEqual(clip);
  for (const index of loaded.splice(0)) await desk.pactl('unload-module', index);
  expect([into, from].filter(existsSync)).toEqual([]);
});

test('module-tunnel-sink and module-tunnel-source reach PulseAudio, and come back after it has gone', async () => {
  const socket = desk.path('far');
  const startFar = () =>
    startPulseAudio(desk, [`module-null-sink sink_name=far ${WIRE} norewinds=1`], socket);
  const far = await startFar();
  const options = `server=unix:${socket} ${WIRE} latency_msec=400 reconnect_interval_ms=50`;
  await load(`tunnel-sink sink_name=x sink=far ${options}`);
  await load(`tunnel-source source_name=y source=far.monitor ${options}`);
  const roundTrip = async () => {
    const recording = await desk.record('y');
    await desk.record('x.monitor');
    await recording.more(1);
    await play('x');
    await recording.more(1.2);
    return recording.finish();
  };
  expect(await roundTrip()).toEqual(clip);
  await far.stop();
  await startFar();
  await until('the tunnels', () => desk.pactl('-s', socket, 'list', 'short', 'source-outputs'));
  expect(await roundTrip()).toEqual(clip);
});

test('module-simple-protocol-tcp plays and records raw samples', async () => {
  const port = await freePort();
  await load(`simple-protocol-tcp listen=127.0.0.1 port=${port} sink=a source=a.monitor record=true ${WIRE}`);
  const chunks: Buffer[] = [];
  const socket = createConnection(port, '127.0.0.1').on('data', (chunk) => chunks.push(chunk));
  await once(socket, 'data');
  socket.write(bytesOf(clip));
  const heard = () => trimSilence(asS16(Buffer.concat(chunks)), 2);
  await until('the clip', () => heard().length >= clip.length);
  socket.destroy();
  expect(heard()).toEqual(clip);
});

test('module-native-protocol-unix adds a socket, and module-switch-on-connect follows a new sink', async () => {
  await load(`native-protocol-unix socket=${desk.path('second')}`);
  await load('switch-on-connect ignore_virtual=false');
  await load('null-sink sink_name=new');
  expect(
    await until('the switch', async () =>
      /new/.exec(await desk.pactl('-s', desk.path('second'), 'get-default-sink')),
    ),
  ).toBeTruthy();
});

test('module-always-sink has a sink only while there is no other', () =>
  withDesk({ daemon: 'ours', pulseServer: 'ours' }, async (bare) => {
    const sinksAre = (expected: string) =>
      until(
        `the sinks "${expected}"`,
        async () => (await bare.list('sinks')).map(({ name }) => name).join() === expected,
      );
    const index = await bare.pactl('load-module', 'module-always-sink', 'sink_name=spare');
    await sinksAre('spare');
    const real = await bare.sink('real');
    await sinksAre('real');
    await bare.pactl('unload-module', real);
    await sinksAre('spare');
    await bare.pactl('unload-module', index);
    await sinksAre('');
  }));

test('a module whose node is destroyed is unloaded', async () => {
  for (const line of ['null-sink sink_name=doomed', 'virtual-sink sink_name=doomed master=a']) {
    const index = await desk.pactl('load-module', ...`module-${line}`.split(' '));
    await desk.ours('pw-cli', 'destroy', String((await desk.node('doomed')).id));
    await until('its end', async () => !(await desk.pactl('list', 'short', 'modules')).includes(index));
    expect(await desk.list('sink-inputs')).toEqual([]);
  }
});

test('an argument without effect is named in the log, and the module works', async () => {
  await load('remap-sink sink_name=x master=b rate=44100 resample_method=trivial');
  await stack.pulseServer!.waitForOutput('module-remap-sink: rate has no effect');
  await stack.pulseServer!.waitForOutput('module-remap-sink: resample_method has no effect');
  expect(await through('x', 'b.monitor')).toEqual(clip);
});

test('a TCP client may play and record, and change only what is its own', async () => {
  const port = await freePort();
  await load(`native-protocol-tcp listen=127.0.0.1 port=${port}`);
  const server = ['-s', `tcp:127.0.0.1:${port}`];
  const recording = await desk.record('a.monitor');
  await desk.debian('paplay', ...server, '-d', 'a', desk.wav(clip));
  expect(await recording.finish()).toEqual(clip);
  const { index } = await desk.playTone('local');
  for (const line of [
    'load-module module-null-sink',
    'set-sink-mute a 1',
    'set-default-sink b',
    `move-sink-input ${index} b`,
    `set-sink-input-mute ${index} 1`,
  ]) {
    await expect(desk.pactl(...server, ...line.split(' '))).rejects.toThrow('Access denied');
  }
});

test('auth-ip-acl turns other hosts away', async () => {
  const port = await freePort();
  await load(`native-protocol-tcp listen=127.0.0.1 port=${port} auth-ip-acl=127.0.0.2`);
  await expect(desk.pactl('-s', `tcp:127.0.0.1:${port}`, 'info')).rejects.toThrow('Connection');
  const server = stack.pulseServer!;
  await server.waitFor('the reason', () => server.stderr.includes('127.0.0.1 is not in auth-ip-acl'));
});

test.each([
  ['null-sink channels=99', "channels must be a number from 1 to 32, not '99'"],
  ['tunnel-sink server=unix:/nonexistent/socket', 'the tunnel to unix:/nonexistent/socket is down'],
  ['pipe-sink file=/', '/ exists and is not a FIFO'],
  ['loopbak', 'did you mean "module-loopback"'],
])('module-%s fails, and the log says why', async (line, reason) => {
  await expect(load(line)).rejects.toThrow('Failure');
  expect((await stack.pulseServer!.waitForOutput(reason)).input).toContain(
    `cannot load module-${line.split(' ')[0]}`,
  );
});
