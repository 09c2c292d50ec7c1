// What the death of each service costs.
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import {
  asF32,
  asS16,
  channelOf,
  type Child,
  childrenOf,
  debian,
  Desk,
  findClip,
  fitSine,
  noise,
  ours,
  Recording,
  startUp,
  until,
} from '@pipeloom/testkit';

let desk: Desk;
let up: Child;
beforeEach(async () => {
  desk = new Desk();
  desk.dropIn(
    'pipewire.conf',
    `context.objects = [ { factory = adapter, args = { factory.name = support.null-audio-sink, node.name = out, audio.position = [ FL FR ] } } ]`,
  );
  up = await startUp(desk);
});
afterEach(() => desk.close());

const kill = (name: string) => process.kill(childrenOf(up.pid).get(name)!, 'SIGKILL');
const linkIds = async () =>
  (await desk.dump())
    .filter(({ type }) => type.endsWith('Link'))
    .map(({ info }) => info?.props['object.serial']);
const long = noise({ frames: 48000 * 60 });

/** Checks that a recording is the start of the long clip, without a gap. */
function expectUnbroken(heard: Int16Array): void {
  expect(heard.length).toBeGreaterThan(0);
  expect(heard.findIndex((sample, index) => sample !== long[index])).toBe(-1);
}

test('the session manager dies: no sample is lost, and its successor adopts the links', async () => {
  const recording = await desk.record('out.monitor');
  desk.spawn(debian('paplay'), [desk.wav(long)]);
  await recording.sound();
  const links = await linkIds();
  kill('session-manager');
  await up.waitForOutput('restarting it');
  await until('the next session manager', async () =>
    (await desk.ours('pipeloom', 'why', 'paplay')).includes('plays to out'),
  );
  expect(await linkIds()).toEqual(links);
  expect((await desk.list('sinks')).map(({ name }) => name)).toEqual(['out']);
  expectUnbroken(await recording.finish());
});

test('the pulse server dies: native streams go on untouched', async () => {
  const recorder = desk.spawn(debian('pw-record'), ['-P', 'stream.capture.sink=true', '--raw', '-']);
  await recorder.waitForBytes(1);
  const recording = new Recording(recorder);
  desk.spawn(debian('pw-play'), [desk.wav(long)]);
  await recording.sound();
  kill('pulse-server');
  await up.waitForOutput('restarting it');
  await until('the next pulse server', () => desk.pactl('info'));
  expectUnbroken(await recording.finish());
});

test('the daemon dies: Pulse clients stay, with their modules, targets and volumes', async () => {
  await desk.sink('other');
  await desk.pactl('load-module', 'module-remap-sink', 'sink_name=front', 'master=other');
  const recording = await desk.record('other.monitor', 'float32le');
  const { child, index } = await desk.playTone('player');
  await desk.pactl('move-sink-input', index, 'front');
  await desk.pactl('set-sink-input-volume', index, '50%');
  await desk.pactl('set-sink-volume', 'other', '50%');
  const modules = async () => (await desk.pactl('list', 'short', 'modules')).match(/^\d{9}.*/gm);
  const before = await modules();

  kill('daemon');
  await up.waitForOutput('restarting it');
  await until('the stream to be back', async () => (await desk.sinkOf('player')) === 'front');
  await recording.sound();
  const { amplitude, sinad } = fitSine(channelOf(asF32(await recording.next(0.2)), 0, 2), 1000);
  expect(amplitude).toBeCloseTo(0.5 / 64, 5);
  expect(sinad).toBeGreaterThan(80);
  expect(child.running).toBe(true);
  expect(String((await desk.sinkInput('player'))?.index)).toBe(index);
  expect(await modules()).toEqual(before);
});

test('the daemon dies: pw-play and pw-record go on with --reconnect', async () => {
  const recorder = desk.spawn(ours('pw-record'), [
    '--reconnect',
    '-P',
    'stream.capture.sink=true',
    '--raw',
    '-',
  ]);
  const recording = new Recording(recorder);
  const player = desk.spawn(ours('pw-play'), ['--reconnect', desk.wav(long)]);
  await recording.sound();
  kill('daemon');
  await Promise.all([player, recorder].map((child) => child.waitForOutput('waiting for it to come back')));
  await Promise.all(
    ['pw-play', 'pw-record'].map((name) => desk.node(name, ({ info }) => info?.state === 'running')),
  );
  await recording.sound();
  expect(findClip(long, asS16(await recording.next(0.1)))).toBeGreaterThan(0);
});
