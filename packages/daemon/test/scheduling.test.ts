// Who drives, at which pace, and what a change of either costs.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import {
  ours,
  asF32,
  asS16,
  channelOf,
  type Child,
  compileProbe,
  debian,
  Desk,
  discontinuities,
  peak,
  pitch,
  s16ToFloat,
  sine,
  startStack,
  trimSilence,
  until,
} from '@pipeloom/testkit';

const desk = new Desk();
let daemon: Child;
const quantumOf = async (name: string) => {
  const table = (await desk.debian('pw-top', '-b', '-n', '2')).split(/^(?=S +ID)/m).at(-1)!;
  return new RegExp(`^R +\\d+ +(\\d+) +(\\d+) .* ${name}$`, 'm').exec(table)?.slice(1).join('/');
};
const setting = (key: string, value: string) => desk.debian('pw-metadata', '-n', 'settings', '0', key, value);
const running = (name: string) => desk.node(name, ({ info }) => info?.state === 'running');

beforeAll(async () => {
  ({ daemon } = await startStack(desk, 'ours'));
  await desk.sink('out');
});
afterAll(() => desk.close());

test.each([
  ['screen sharing', 'node.driver=true', 'node.driver=false', 'producer drives', 'frame'],
  [
    'a headless server',
    'node.driver=true node.supports-request=1',
    'node.driver=true node.supports-lazy=2',
    'consumer drives lazily',
    'request\nframe',
  ],
  [
    'a frame encoder',
    'node.driver=true node.supports-lazy=1',
    'node.driver=true node.supports-request=1',
    'producer drives lazily',
    'request\nframe',
  ],
])(
  'lazy scheduling for %s makes one frame for each event, and none between',
  async (_name, producer, consumer, role, each) => {
    const probe = desk.spawn(await compileProbe(new URL('probes/lazy.c', import.meta.url), ['pipewire']), [
      producer,
      consumer,
    ]);
    await until('the link', async () => (await desk.debian('pw-link', 'producer', 'consumer')) === '');
    await Promise.all(['producer', 'consumer'].map(running));
    for (let frames = 1; frames <= 3; frames++) {
      probe.stdin.write('\n');
      await probe.waitFor('a frame', () => probe.stdout.split('frame').length > frames);
      await running('consumer');
    }
    probe.stdin.end();
    expect((await probe.success()).stdout).toBe(`${role}\n${`${each}\n`.repeat(3)}`);
  },
);

test.each(['paplay', 'pw-play'])(
  'a sine from %s stays continuous while a client with a 64-frame quantum comes and goes',
  async (player) => {
    const recording = await desk.record('out.monitor', 'float32le');
    const tone = desk.spawn(debian(player), [
      desk.wav(sine({ frequency: 997, frames: 48000 * 40, channels: 2 })),
    ]);
    await recording.sound();
    const guest = desk.spawn(debian('pw-cat'), ['-p', '--latency=64', desk.wav(new Int16Array(48000 * 80))]);
    await until('the short quantum', async () => (await quantumOf('out')) === '64/48000');
    await guest.stop('SIGINT');
    await recording.more();
    const heard = channelOf(trimSilence(asF32(await recording.more()), 2), 0, 2);
    await Promise.all([tone.destroy(), recording.child.destroy()]);
    expect(discontinuities(heard, 997)).toEqual([]);
  },
);

test('the settings metadata forces quantum and rate while a stream plays', async () => {
  const recording = await desk.record('out.monitor');
  const { child } = await desk.playTone('tone');
  await setting('clock.force-quantum', '512');
  await setting('clock.force-rate', '44100');
  await until('the forced pace', async () => (await quantumOf('out')) === '512/44100');
  expect(pitch(channelOf(asS16(await recording.next(0.2)), 0, 2))).toBeCloseTo(1000, 0);
  await setting('clock.force-quantum', '0');
  await setting('clock.force-rate', '0');
  await until('the usual pace', async () => (await quantumOf('out')) === '2048/48000');
  await Promise.all([child.destroy(), recording.child.destroy()]);
});

test('linked sinks share the driver of the higher priority, and latency reaches the player', async () => {
  await desk.sink('boss', 'priority.driver=5000');
  const { child } = await desk.playTone('tone', '-d', 'out');
  await desk.debian('pw-link', 'tone', 'boss');
  const boss = await running('boss');
  await desk.node('out', ({ info }) => info?.props['node.driver-id'] === boss.id);
  await desk.debian('pw-cli', 'set-param', String(boss.id), 'ProcessLatency', '{ rate = 777 }');
  const { info } = await desk.node('tone', (node) => node.info?.params?.Latency?.[0]?.maxRate === 777);
  expect(info?.params?.Latency?.[0]).toMatchObject({ direction: 'Input', minRate: 0 });
  await child.destroy();
});

test('a passive link wakes nothing, and a link that closes a loop is marked as feedback', async () => {
  await desk.sink('end');
  const loop = desk.spawn(debian('pw-loopback'), [
    '-m',
    '[ FL FR ]',
    '-i',
    'media.class=Audio/Sink node.name=loop',
    '-o',
    'node.passive=true node.name=back',
    '-P',
    'end',
  ]);
  await desk.linkShows('-l', '|-> end:playback_FR');
  expect((await desk.node('end')).info?.state).not.toBe('running');
  const { child } = await desk.playTone('tone', '-d', 'loop');
  await running('end');
  await desk.debian('pw-link', 'end:monitor_FL', 'loop:playback_FR');
  expect((await desk.dump()).filter(({ info }) => info?.props['link.feedback'])).toHaveLength(1);
  const recording = await desk.record('end.monitor');
  const heard = asS16(await recording.next(0.2));
  expect(peak(s16ToFloat(channelOf(heard, 0, 2)))).toBeCloseTo(0.5, 3);
  await Promise.all([child, loop, recording.child].map((it) => it.destroy()));
});

test("a client's refusal of node.param.Props is logged as that", async () => {
  const props = 'node.name = picky, media.class = Audio/Sink, node.param.Props = { params = [ foo 1 ] }';
  const loop = desk.spawn(ours('pw-loopback'), ['-i', `{ ${props} }`, '-o', 'node.autoconnect = false']);
  await daemon.waitForOutput(/picky.*node.param.Props has no effect: .*unknown name "foo"/);
  await desk.linkShows('-i', 'picky:playback_FL');
  await loop.destroy();
});

test('node.param.Props reaches a real node, and what a link asks for in vain is logged', async () => {
  const props =
    '{ factory.name = support.null-audio-sink, node.name = muted, object.linger = true, audio.position = [ FL FR ], node.param.Props = { mute = true } }';
  await desk.debian('pw-cli', 'create-node', 'adapter', props);
  const { id, info } = await desk.node('muted');
  expect(info?.params?.Props?.[0]).toMatchObject({ mute: true });
  await desk.linkShows('-i', 'muted:playback_FL');
  await desk.debian(
    'pw-link',
    '--passive',
    '--props={ object.lingr = true }',
    'out:monitor_FL',
    'muted:playback_FL',
  );
  await daemon.waitForOutput(/the link of client .*unknown key "object.lingr"/);
  await daemon.waitForOutput('link.passive has no effect');
  await desk.debian('pw-cli', 'destroy', String(id));
});
