import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { AudioRing, AudioStream, type AudioStreamOptions, connect, type Core } from '@pipeloom/client';
import {
  allowLateClients,
  asF32,
  asS16,
  bytesOf,
  channelOf,
  debian,
  encodeWav,
  findClip,
  fitSine,
  noise,
  requireClip,
  s16ToFloat,
  Sandbox,
  sine,
  startStack,
  trimSilence,
  until,
  withSpareEnd,
} from '@pipeloom/testkit';

const STEREO = { format: 'S16LE', rate: 48000, positions: ['FL', 'FR'] } as const;
const FLOAT = { ...STEREO, format: 'F32LE' } as const;

describe.each(['debian', 'ours'] as const)('streams on %s daemon', (daemon) => {
  let box: Sandbox;
  let core: Core;
  const open: { close(): unknown }[] = [];

  beforeAll(async () => {
    box = new Sandbox();
    allowLateClients(box, daemon);
    box.dropIn(
      'pipewire.conf',
      `context.objects = [ { factory = adapter, args = {
        factory.name = support.null-audio-sink, node.name = out, media.class = Audio/Sink, audio.position = [ FL FR ]
      } } ]`,
    );
    await startStack(box, { daemon, sessionManager: daemon });
    core = await connect({ remote: box.nativeSocket });
  });
  afterEach(() => Promise.all(open.splice(0).map((item) => item.close())));
  afterAll(() => {
    core.close();
    return box.close();
  });

  function stream(direction: 'playback' | 'capture', options: Partial<AudioStreamOptions> = {}) {
    const { format = STEREO } = options;
    const ring = new AudioRing(format.positions.length * (format.format === 'F32LE' ? 4 : 2), 2 ** 23);
    const props = {
      'target.object': 'out',
      'stream.capture.sink': true,
      'node.latency': '2048/48000',
      ...options.props,
    };
    const made = new AudioStream(core, { direction, format, ring, ...options, props });
    open.push(made, ring);
    return made;
  }

  /** Starts a recording. The function that it returns waits for a few more cycles, and gives all so far. */
  async function record(options: Partial<AudioStreamOptions> = {}) {
    const { node } = stream('capture', options);
    const cycle = () => new Promise<void>((resolve) => node.ringEvents.once('process', resolve));
    await cycle();
    return async () => {
      for (let count = 0; count < 3; count++) await cycle();
      return Buffer.from(node.ring.span(0, node.ring.writePosition));
    };
  }

  test('a clip that is drained arrives bit for bit, with one start and no underrun', async () => {
    const recording = await record();
    const clip = noise({ frames: 10_001 });
    const { node } = stream('playback');
    const events: string[] = [];
    node.ringEvents.listen({ started: () => events.push('started'), xrun: () => events.push('xrun') });
    node.ring.write(bytesOf(clip));
    await node.drain();
    expect(trimSilence(asS16(await recording()), 2)).toEqual(clip);
    expect(events).toEqual(['started']);
    expect(node.timing().position).toBe(clip.byteLength);
  });

  test("what Debian's pw-play plays is recorded bit for bit", async () => {
    const { node } = stream('capture');
    await until('the first cycle', () => node.ring.filled > 0);
    const clip = noise({ frames: 9000, seed: 2 });
    const path = box.write('clip.wav', encodeWav(withSpareEnd(clip, daemon)));
    await box.run(debian('pw-play'), ['--target=out', path]);
    await until('the clip', () => findClip(asS16(node.ring.span(0, node.ring.writePosition)), clip) >= 0);
    expect(node.ring.filled).toBeGreaterThan(clip.byteLength);
  });

  test('playback waits for the prebuffer, and reports where it ran dry', async () => {
    const recording = await record();
    const clip = noise({ frames: 3000, seed: 3 });
    const { node } = stream('playback');
    node.setPrebuffer(clip.byteLength + 4);
    node.ring.write(bytesOf(clip));
    await until('a few cycles', () => node.timing().framesInState > 5000);
    expect(node.ring.readPosition).toBe(0);

    node.trigger();
    expect(await new Promise((resolve) => node.ringEvents.once('xrun', resolve))).toBe(clip.byteLength);
    requireClip(asS16(await recording()), clip);
  });

  test('a stream that has refused Props pauses without an error, and plays on', async () => {
    const recording = await record();
    const player = stream('playback', { props: { 'node.name': 'picky' } });
    const reaches = (state: string) =>
      until(`the state ${state}`, async () =>
        (await box.run(debian('pw-cli'), ['info', 'picky'])).stdout.includes(`state: "${state}"`),
      );
    await reaches('running');
    const taken = new Promise((resolve) => player.node.events.once('props', resolve));
    await box.run(debian('pw-cli'), ['set-param', 'picky', 'Props', '{ frequency = 3 }']);
    await taken;
    player.setActive(false);
    await reaches('idle');
    player.setActive(true);
    await reaches('running');
    const clip = noise({ frames: 3000, seed: 5 });
    player.node.ring.write(bytesOf(clip));
    await player.node.drain();
    expect(trimSilence(asS16(await recording()), 2)).toEqual(clip);
  });

  test('channel volumes scale each channel exactly', async () => {
    const recording = await record({ format: FLOAT });
    const clip = noise({ frames: 3000, seed: 4 });
    const level = { channelVolumes: [0.5, 0.125] };
    const { node } = stream('playback', { level, props: { 'state.restore-props': false } });
    node.ring.write(bytesOf(clip));
    await node.drain();
    const expected = s16ToFloat(clip).map((sample, index) => sample * level.channelVolumes[index % 2]);
    expect(trimSilence(asF32(await recording()), 2)).toEqual(expected);
  });

  test.each([1000, 10_000, 17_000])(
    'a sine of %d Hz keeps 135 dB SINAD from 44.1 to 48 kHz',
    async (frequency) => {
      const recording = await record({ format: FLOAT });
      const { node } = stream('playback', { format: { format: 'F32LE', rate: 44100, positions: ['MONO'] } });
      node.ring.write(bytesOf(sine({ frequency, rate: 44100, frames: 14_700, channels: 1, amplitude: 0.5 })));
      await node.drain();
      const heard = channelOf(trimSilence(asF32(await recording()), 2), 1, 2);
      const { sinad, amplitude } = fitSine(heard.subarray(1000, 15_000), frequency);
      expect(sinad).toBeGreaterThanOrEqual(135);
      expect(Math.abs(20 * Math.log10(amplitude / 0.5))).toBeLessThanOrEqual(0.25);
    },
  );

  test('a stream whose target is missing gets an error', async () => {
    const props = { 'target.object': 'nowhere', 'node.dont-fallback': true, 'node.dont-reconnect': true };
    const made = stream('playback', { props });
    expect(await new Promise((resolve) => made.once('error', resolve))).toMatchObject({ code: 'ENOENT' });
  });
});
