// Compressed audio on sinks from `context.objects`: each carrier, and stacks that are partly PipeWire's.
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import type { Codec } from '@pipeloom/spa';
import { startDaemon, startPulseServer, startSessionManager, type Vendor } from '@pipeloom/testkit';
import { isDigitalPcm, nonAudioPath } from '../../src/alsa/pcm/digital.js';
import { now } from '../mock-card/index.js';
import { type Api, Cinema } from './cinema.js';

/** @param headroom in frames; it must outlast a busy test machine */
async function start(
  cinema: Cinema,
  [daemon, sessionManager, pulseServer]: Vendor[],
  headroom: number,
): Promise<void> {
  const sink = (name: string, props: string) => `{ factory = adapter args = {
    factory.name = api.alsa.pcm.sink node.name = ${name} media.class = Audio/Sink audio.channels = 2
    api.alsa.headroom = ${headroom} iec958.codecs = "[ AC3 EAC3 MPEG MPEG2-AAC TrueHD ]" ${props} } }`;
  const sinks = [
    sink('receiver', 'api.alsa.path = "hdmi:1,0" priority.session = 2000'),
    sink('speakers', 'api.alsa.path = "hw:0,0" priority.session = 1000'),
  ];
  cinema.dropIn('pipewire.conf', `context.objects = [ ${sinks.join(' ')} ]`);
  cinema.dropIn('wireplumber.conf', 'wireplumber.profiles = { main = { monitor.alsa = disabled } }');
  const server = await startDaemon(cinema, daemon, { env: await cinema.plugCardsIn() });
  if (daemon === 'ours') await server.waitForOutput('iec958.codecs has no effect on speakers');
  await startSessionManager(cinema, sessionManager);
  await startPulseServer(cinema, pulseServer);
  await cinema.linkShows('-o', 'receiver:monitor_FR');
}

describe("ffmpeg's bytes reach the PCM, marked as no audio", () => {
  const cinema = new Cinema();
  beforeAll(async () => {
    await start(cinema, ['ours', 'ours', 'ours'], 56_000);
    cinema.keepRunning();
  });
  afterEach(() => cinema.sweep());
  afterAll(() => cinema.close());

  test.each<[Api, Codec, number, object]>([
    ['pulse', 'EAC3', 48000, { rate: 192000, channels: 2, rateCode: 14 }],
    ['pulse', 'TrueHD', 48000, { rate: 192000, channels: 8, rateCode: 14 }],
    ['pulse', 'MPEG2-AAC', 44100, { rate: 44100, channels: 2, rateCode: 0 }],
    ['pipewire', 'EAC3', 48000, { rate: 192000, channels: 2, rateCode: 14 }],
    ['pipewire', 'MPEG', 48000, { rate: 48000, channels: 2, rateCode: 2 }],
  ])('%s, %s at %d Hz', async (api, codec, rate, signal) => {
    const film = await cinema.film(codec, rate, 0.2);
    cinema.mark();
    const player = await cinema.play(api, film, 'pcm');
    await cinema.expectWhole(film.bytes);
    expect(cinema.signal()).toEqual({ ...signal, isAudio: false });
    expect(player.stdout).toMatch(/ready \S+-iec61937 writable=0|format iec958/);
    await player.stop();
    cinema.expectNoNoise();
  });
});

test.each<Vendor[]>([
  ['ours', 'debian', 'ours'],
  ['debian', 'debian', 'ours'],
  ['debian', 'ours', 'ours'],
  ['ours', 'ours', 'debian'],
])('daemon: %s, session manager: %s, pulse server: %s', async (...vendors) => {
  const cinema = new Cinema();
  try {
    await start(cinema, vendors, 8192);
    const film = await cinema.film('AC3', 44100, 0.3);
    const player = await cinema.play('pulse', film);
    await cinema.expectWhole(film.bytes);
    expect(cinema.signal()).toEqual({ rate: 44100, channels: 2, isAudio: false, rateCode: 0 });

    await player.stop();
    await cinema.playTone('radio', '--volume=32768');
    expect([await cinema.sinkOf('radio'), cinema.signal()]).toMatchObject(['receiver', { isAudio: true }]);
    cinema.expectNoNoise();
  } finally {
    await cinema.close();
  }
});

test('alsa-lib sets the channel status for each way of naming a digital PCM', async () => {
  const cinema = new Cinema();
  try {
    await cinema.plugCardsIn();
    const { analog, digital } = cinema;
    const names = ['iec958', 'spdif:0', 'hdmi:1', 'hdmi:CARD=Second,DEV=0,AES0=4', 'hdmi:{ CARD 1 AES0 4 }'];
    for (const name of names) {
      const [card, since] = [name.startsWith('hdmi') ? digital : analog, now()];
      await card.debian(
        'aplay',
        '-D',
        nonAudioPath(name, 48000),
        '-f',
        'dat',
        '-s',
        '64',
        '-B',
        '50000',
        '/dev/zero',
      );
      const writes = card.trace(since).filter((event) => event.kind === 'write');
      const status = writes.find(({ control }) => control === 'IEC958 Playback Default')?.values.slice(0, 4);
      expect([name, isDigitalPcm(name), status]).toEqual([name, true, [0x06, 0x82, 0, 0x02]]);
    }
    expect(['hw:1,3', 'plug:hdmi:1', 'hdmi_mix', 'front:0', 'default'].filter(isDigitalPcm)).toEqual([]);
  } finally {
    await cinema.close();
  }
});
