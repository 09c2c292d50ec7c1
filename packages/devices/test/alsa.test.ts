// ALSA nodes on a PCM of alsa-lib that has a real clock: its pulse plugin, pointed at a private PulseAudio.
import { expect, test } from '@jest/globals';
import { debian, Desk, noise, Recording, startPulseAudio, startUp, withDesk } from '@pipeloom/testkit';

const clip = noise({ frames: 24_000 });
const alsaNode = (
  kind: string,
) => `{ factory = adapter, args = { factory.name = api.alsa.pcm.${kind}, node.name = card-${kind}, api.alsa.path = clocked,
  audio.format = S16LE, audio.rate = 48000, audio.channels = 2, api.alsa.period-size = 1024, api.alsa.headroom = 14000, session.suspend-timeout-seconds = 0.5 } }`;

function withCard(body: (desk: Desk, far: string) => Promise<void>): Promise<void> {
  return withDesk(
    'ours',
    (desk) => body(desk, `--server=${desk.path('far')}`),
    async (desk) => {
      await startPulseAudio(
        desk,
        ['module-null-sink sink_name=wire format=s16le rate=48000 norewinds=1'],
        desk.path('far'),
      );
      desk.write('home/.asoundrc', `pcm.clocked { type pulse server "unix:${desk.path('far')}" }`);
      desk.dropIn('pipewire.conf', `context.objects = [ ${alsaNode('sink')} ${alsaNode('source')} ]`);
    },
  );
}

test('playback is bit-exact, and the card is closed while its node is suspended', () =>
  withCard(async (desk, far) => {
    const recording = new Recording(
      desk.spawn(debian('parec'), [far, '-d', 'wire.monitor', '--rate=48000', '--latency-msec=50']),
    );
    await recording.more(0.05);
    expect(await desk.pactl(far, 'list', 'short', 'sink-inputs')).toBe('');
    await desk.debian('paplay', '-d', 'card-sink', desk.wav(clip));
    await desk.node('card-sink', ({ info }) => info?.state === 'suspended');
    expect(await recording.finish()).toEqual(clip);
    expect(await desk.pactl(far, 'list', 'short', 'sink-inputs')).toBe('');
  }));

test('capture is bit-exact', () =>
  withCard(async (desk, far) => {
    const recording = await desk.record('card-source');
    await desk.debian('paplay', far, desk.wav(clip));
    await recording.more(0.6);
    expect(await recording.finish()).toEqual(clip);
  }));

test('without alsa-lib the log names the package, and all else works', async () => {
  const desk = new Desk();
  desk.dropIn('pipewire.conf', `context.objects = [ ${alsaNode('sink')} ]`);
  const up = await startUp(desk, { env: { PIPELOOM_ALSA_LIBRARY: 'libabsent.so' } });
  expect(await desk.pactl('get-default-sink').finally(() => desk.close())).toBe('auto_null');
  expect(up.stderr).toContain('install the package libasound2');
});
