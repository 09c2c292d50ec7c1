// Compressed audio from real clients to a mock card. The cases share one server, and follow each other.
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from '@jest/globals';
import { type Child, childrenOf, debian, noise, startUp, until } from '@pipeloom/testkit';
import { eldOf } from '../mock-card/index.js';
import { type Api, Cinema, type Film, PREAMBLE, RECEIVER, SCREEN, SPEAKERS } from './cinema.js';

const APIS: Api[] = ['pulse', 'pipewire'];
const ALL = 'pcm; ac3-iec61937; eac3-iec61937; mpeg-iec61937; dts-iec61937; truehd-iec61937';
const cinema = new Cinema();
let up: Child;
let short: Film;
let long: Film;

beforeAll(async () => {
  const env = await cinema.plugCardsIn();
  // The headroom outlasts a busy test machine.
  const rule = `{ matches = [ { node.name = "~alsa_" } ] actions = { update-props = { api.alsa.headroom = 14000 } } }`;
  const links = `{ output = "player:*" input = "ruled:*" } { output = "ruled:*" input = "${RECEIVER}:*" }`;
  cinema.dropIn('wireplumber.conf', `monitor.alsa.rules = [ ${rule} ] link.rules = [ ${links} ]`);
  [up, short, long] = await Promise.all([
    startUp(cinema, { env }),
    cinema.film('AC3', 48000, 0.3),
    cinema.film('AC3', 48000, 30),
  ]);
  cinema.keepRunning();
  await profile('output:hdmi-stereo');
  await cinema.pactl('set-default-sink', RECEIVER);
});
beforeEach(() => cinema.mark());
afterEach(async () => {
  await cinema.sweep();
  cinema.expectNoNoise();
  await cinema.linkShows('-o', `${RECEIVER}:monitor_FR`);
});
afterAll(() => cinema.close());

const sink = async (name: string) => (await cinema.list('sinks')).find((it) => it.name === name);
const setFormats = async (name: string, formats: string) =>
  cinema.pactl('set-sink-formats', String((await sink(name))?.index), formats);
const profile = (name: string) => cinema.pactl('set-card-profile', 'alsa_card.1', name);
const why = (name = 'player') => cinema.ours('pipeloom', 'why', name);
const playerIndex = async () => String((await cinema.list('sink-inputs')).at(-1)?.index);
const isRefused = (player: Child) => player.waitForOutput(/failed: Not supported|error .+/);
const isLost = (player: Child) => player.waitForOutput(/format-lost\nfailed: Entity killed|error .+/);

async function start(api: Api, film = long): Promise<Child> {
  const player = await cinema.play(api, film);
  await cinema.awaitBurst();
  return player;
}

test('a digital sink has the codecs of its screen, and no other sink takes any', async () => {
  expect((await sink(RECEIVER))?.formats).toEqual(['pcm', 'ac3-iec61937', 'eac3-iec61937']);
  cinema.digital.set('ELD@3', eldOf({ ...SCREEN, codecs: ['AC3'] }));
  await until(
    'the codecs of another screen',
    async () => String((await sink(RECEIVER))?.formats) === 'pcm,ac3-iec61937',
  );
  await expect(setFormats(SPEAKERS, ALL)).rejects.toThrow('Not supported');
  expect((await sink(SPEAKERS))?.formats).toEqual(['pcm']);
});

test.each(APIS)(
  'below 100 %% a sink gets no compressed audio, which would be louder than chosen: %s',
  async (api) => {
    await cinema.pactl('set-sink-volume', RECEIVER, '40%');
    await isRefused(await cinema.play(api, short));
    if (api === 'pipewire') expect(await why()).toContain('has a volume below 100 %');
    await (await cinema.play(api, short, 'pcm')).waitForOutput(/ready pcm writable=1|format raw/);
    expect(cinema.received().includes(PREAMBLE)).toBe(false);
    await cinema.sweep();
    await cinema.pactl('set-sink-volume', RECEIVER, '100%');
  },
);

test('a codec is refused until it is switched on', async () => {
  const film = await cinema.film('DTS', 48000, 0.3);
  await isRefused(await cinema.play('pulse', film));
  await isRefused(await cinema.play('pipewire', film));
  expect(await why()).toContain('does not have DTS switched on');
  await cinema.sweep();
  await setFormats(RECEIVER, ALL);
  expect((await sink(RECEIVER))?.formats).toEqual(ALL.split('; '));
  await cinema.play('pulse', film);
  await cinema.expectWhole(film.bytes);
});

test('pacat --passthrough plays to the last byte, and the next stream is PCM again', async () => {
  await cinema.debian('pacat', '--passthrough', '--format=s16le', '--rate=48000', short.path);
  await cinema.expectWhole(short.bytes);
  cinema.mark();
  const clip = noise({ frames: 9600 });
  await cinema.debian('paplay', cinema.wav(clip));
  await until('the end of the clip', () => {
    const bytes = cinema.received();
    const last = bytes.findLastIndex((byte) => byte !== 0);
    return last >= 0 && last < bytes.length - 64;
  });
  expect(cinema.signal()).toMatchObject({ rate: 48000, isAudio: true });
  expect(cinema.received().includes(PREAMBLE)).toBe(false);
});

test('mpv passes AC-3 through, and turns to PCM for a sink that takes nothing else', async () => {
  const args = ['--no-config', '--ao=pulse', '--audio-spdif=ac3', '--msg-level=cplayer=v', short.source];
  expect(await cinema.debian('mpv', ...args)).toContain('spdif-ac3');
  await cinema.expectWhole(short.bytes);
  const module = await cinema.sink('nothing');
  // This release of mpv gets no further than that, on PulseAudio either.
  const mpv = cinema.spawn(debian('mpv'), ['--audio-device=pulse/nothing', ...args]);
  await mpv.waitForOutput('Falling back to PCM output');
  await cinema.pactl('unload-module', module);
});

test('other streams change no byte, go nowhere else, and come back afterwards', async () => {
  const film = await cinema.film('AC3', 48000, 3);
  const module = await cinema.sink('side');
  await cinema.playTone('radio', '-d', 'side', '--volume=32768');
  const player = await start('pulse', film);
  await cinema.debian('pw-metadata', String((await cinema.node('radio')).id), 'target.object', RECEIVER);
  await expect(cinema.debian('paplay', cinema.path('tone.wav'))).rejects.toThrow('No such entity');
  await expect(cinema.debian('parec', '-d', `${RECEIVER}.monitor`)).rejects.toThrow('No such entity');
  await isRefused(await cinema.play('pulse', short));
  expect(await why('radio')).toMatch(/is not linked: player \(\d+\) plays compressed audio on/);
  expect(await why()).toContain(`plays compressed audio to ${RECEIVER}`);
  await cinema.expectWhole(film.bytes);
  await player.stop();
  await until('the radio', async () => (await cinema.sinkOf('radio')) === RECEIVER);
  await isRefused(await cinema.play('pipewire', short));
  expect(await why()).toMatch(/needs .* for itself, but radio/);
  await cinema.sweep();
  await cinema.pactl('unload-module', module);
});

test.each(APIS)('it has no volume, and is not moved or tapped: %s', async (api) => {
  await start(api);
  const index = await playerIndex();
  await expect(cinema.pactl('set-sink-input-volume', index, '50%')).rejects.toThrow('Bad state');
  await expect(cinema.pactl('move-sink-input', index, SPEAKERS)).rejects.toThrow('Not supported');
  await expect(cinema.debian('parec', `--monitor-stream=${index}`)).rejects.toThrow('No such entity');
  await cinema.pactl('set-default-sink', SPEAKERS);
  expect(await why()).toMatch(
    /plays compressed audio to .*\n.*cannot be moved: .*analog-stereo.* takes only PCM/,
  );
  await cinema.pactl('set-default-sink', RECEIVER);
  const got = cinema.received().subarray(cinema.received().indexOf(PREAMBLE));
  expect(got.equals(long.bytes.subarray(0, got.length))).toBe(true);
});

const FILTER_ARGS = `audio.position = [ FL FR ]
  capture.props = { node.name = filter media.class = Audio/Sink }
  playback.props = { target.object = ${SPEAKERS} }`;
const COPY = 'filter.graph = { nodes = [ { type = builtin name = copy label = copy } ] }';
const pulseModule =
  (...args: string[]) =>
  async () => {
    const index = await cinema.pactl('load-module', ...args, 'sink_name=filter');
    return () => cinema.pactl('unload-module', index);
  };
const nativeModule = (name: string, args: string) => () => {
  const host = cinema.spawn(debian('pw-cli'), [
    '-m',
    'load-module',
    `libpipewire-module-${name}`,
    `{ ${args} }`,
  ]);
  return Promise.resolve(() => host.stop());
};
test.each<[string, () => Promise<() => unknown>]>([
  ['remap', pulseModule('module-remap-sink', `master=${RECEIVER}`)],
  ['combine', pulseModule('module-combine-sink', `slaves=${RECEIVER},${SPEAKERS}`)],
  ['loopback', nativeModule('loopback', FILTER_ARGS)],
  ['filter-chain', nativeModule('filter-chain', `${FILTER_ARGS} ${COPY}`)],
])('a %s sink gets no compressed audio', async (_name, load) => {
  const unload = await load();
  await cinema.linkShows('-i', 'filter:playback_FL');
  await cinema.pactl('set-default-sink', 'filter');
  for (const api of APIS) await isRefused(await cinema.play(api, short));
  expect(await why()).toMatch(/filter \(\d+\) takes only PCM/);
  expect(cinema.received().includes(PREAMBLE)).toBe(false);
  await unload();
  await cinema.sweep();
  await cinema.pactl('set-default-sink', RECEIVER);
});

test.each(APIS)('no link by hand or by rule taps it, or adds to it: %s', async (api) => {
  await start(api);
  const portOf = async (flag: string, node: string) =>
    String(new RegExp(`^${node}:.*`, 'm').exec(await cinema.debian('pw-link', flag))?.[0]);
  const [from, to] = [await portOf('-o', 'player'), await portOf('-i', RECEIVER)];
  const module = await cinema.sink('ruled');
  const recording = await cinema.record('ruled.monitor');
  for (const ends of [
    [from, `${SPEAKERS}:playback_FL`],
    [`${SPEAKERS}:monitor_FL`, to],
  ])
    await expect(cinema.debian('pw-link', ...ends)).rejects.toThrow('failed to link');
  await up.waitForOutput(new RegExp(`${from}.*ruled`));
  const before = cinema.received().length;
  await until('more bursts', () => cinema.received().includes(PREAMBLE, before));
  expect(await recording.finish()).toHaveLength(0);
  const got = cinema.received().subarray(cinema.received().indexOf(PREAMBLE));
  expect(got.equals(long.bytes.subarray(0, got.length))).toBe(true);
  await cinema.pactl('unload-module', module);
});

test('a recorder of the monitor keeps compressed audio away, as on PipeWire', async () => {
  const recording = await cinema.record(`${RECEIVER}.monitor`);
  for (const api of APIS) await isRefused(await cinema.play(api, short));
  expect(await why()).toMatch(/needs .* for itself, but parec/);
  expect(await recording.finish()).toHaveLength(0);
});

test('a muted sink gets zeros', async () => {
  await cinema.pactl('set-sink-mute', RECEIVER, '1');
  await (await cinema.play('pulse', long)).waitForOutput('ready ac3');
  await until('half a second', () => cinema.received().length > 96_000);
  expect(cinema.received().every((byte) => byte === 0)).toBe(true);
  await cinema.pactl('set-sink-mute', RECEIVER, '0');
  await cinema.awaitBurst();
});

const plug = (isIn: boolean) => cinema.digital.setPlugged('hdmi', isIn, SCREEN);
const volume = (level: string) => cinema.pactl('set-sink-volume', RECEIVER, level);
test.each<[string, Api, () => unknown, () => unknown]>([
  ['the cable is pulled', 'pulse', () => plug(false), () => plug(true)],
  ['the cable is pulled', 'pipewire', () => plug(false), () => plug(true)],
  [
    'the profile changes',
    'pulse',
    () => profile('output:analog-stereo'),
    () => profile('output:hdmi-stereo'),
  ],
  ['the volume is turned down', 'pulse', () => volume('90%'), () => volume('100%')],
  [
    'the codec is switched off',
    'pipewire',
    () => setFormats(RECEIVER, 'pcm'),
    () => setFormats(RECEIVER, ALL),
  ],
])('when %s the format is lost, and no other sink gets it: %s', async (_name, api, change, undo) => {
  const player = await start(api);
  await change();
  await isLost(player);
  await player.stop();
  await undo();
  await until('the receiver', async () => (await cinema.pactl('get-default-sink')) === RECEIVER);
});

test.each(APIS)('a lower volume that was saved for the player is not passed over: %s', async (api) => {
  const key = 'restore.stream.Output/Audio.application.name:player';
  await cinema.debian('pw-metadata', '-n', 'route-settings', '0', key, '{ "volumes": [ 0.1, 0.1 ] }');
  await isRefused(await cinema.play(api, long));
  await cinema.sweep();
  await cinema.debian('pw-metadata', '-n', 'route-settings', '-d', '0', key);
  expect(cinema.received().includes(PREAMBLE)).toBe(false);
});

test.each(['session-manager', 'daemon'])(
  'it goes on as compressed audio when the %s is killed',
  async (name) => {
    const player = await start('pulse');
    const pid = Number(childrenOf(up.pid).get(name));
    process.kill(pid, 'SIGKILL');
    await until('its successor', () => (childrenOf(up.pid).get(name) ?? pid) !== pid);
    await until('the link', async () => (await why()).includes(`plays compressed audio to ${RECEIVER}`));
    const before = cinema.received().length;
    await until('more bursts', () => cinema.received().includes(PREAMBLE, before));
    expect((await sink(RECEIVER))?.formats).toEqual(ALL.split('; '));
    expect([player.running, cinema.signal()]).toMatchObject([true, { isAudio: false }]);
  },
);

test('the receiver is given back when the pulse server is killed', async () => {
  const player = await start('pulse');
  process.kill(Number(childrenOf(up.pid).get('pulse-server')), 'SIGKILL');
  await player.waitForOutput('failed');
  await until('the new pulse server', () => sink(RECEIVER));
  await cinema.playTone('radio', '--volume=32768');
  expect([await cinema.sinkOf('radio'), cinema.signal()]).toMatchObject([RECEIVER, { isAudio: true }]);
});
