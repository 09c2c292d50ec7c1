// A card under made-up UCM files. The cases share one server, and follow each other.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import {
  compileProbe,
  findClip,
  noise,
  ours,
  type Printed,
  referenceLibrary,
  until,
} from '@pipeloom/testkit';
import { digitalControls } from '../mock-card/cards/hda-parts.js';
import { jack } from '../mock-card/cards/parts.js';
import { MIDI_ONLY, MockCard, now } from '../mock-card/index.js';
import { PREAMBLE } from '../passthrough/cinema.js';
import { CALL, cset, flips, MUSIC, TABLET, useVerbs } from './made-up.js';
import { expectLikePipeWire } from './reference.js';
import { decibelsOf, QUICK, rule, UcmDesk } from './ucm-desk.js';

const SPEAKER = 'HiFi (Mic, Speaker)';
const desk = new UcmDesk();
let card: MockCard;

beforeAll(async () => {
  useVerbs(desk, { HiFi: MUSIC, 'Voice Call': CALL });
  card = await desk.start(TABLET, rule('api.alsa.card.name = "Named"', 'device.profile-set = other.conf'));
});
afterAll(() => desk.close());

/** The switches that only sequences move, and that are on. */
const powered = () =>
  card
    .controls()
    .flatMap(({ name, values }) => (/ (Amp|Bias|Route) /.test(name) && values[0] ? name.slice(0, -7) : []));
const hasPowered = (...names: string[]) =>
  until(`just ${names.join()} to be on`, () => powered().sort().join() === names.sort().join());
const warns = (pattern: RegExp) => until(`the warning ${String(pattern)}`, () => pattern.test(desk.log));

let serial = 0;
/** Plugs in a card that has no saved state, under other files. */
async function withFiles(
  verbs: Record<string, string>,
  top?: string,
  name: string = 'Tablet',
): Promise<void> {
  useVerbs(desk, verbs, top);
  const parents = TABLET.parents.map((each) => ({ ...each, path: `${each.path}${++serial}` }));
  card = await desk.replace(card, { ...TABLET, parents, identity: { ...TABLET.identity, name } });
}

test('only the chosen verb and its devices have ever been switched on', async () => {
  await desk.card(SPEAKER);
  await hasPowered('Music Route', 'Speaker Amp', 'Mic Bias', 'Tone Route');
  const raised = card
    .trace()
    .flatMap((each) => (each.kind === 'write' && each.pid && each.values[0] ? each.control : []));
  expect(raised.filter((name) => /Headphone|Headset|Earpiece|Call/.test(name))).toEqual([]);
  expect(card.trace().filter(({ kind }) => kind === 'start')).toEqual([]);
  expect((await desk.node(await desk.nameOf('HiFi__Mic__source'))).info?.props).toMatchObject({
    'audio.position': 'FL,FR,AUX0',
  });
  expect(desk.log).not.toContain('spa.alsa');
});

test('conflicts, shared PCMs, verbs and modifiers give the profiles of PipeWire', () =>
  expectLikePipeWire(desk, card, ['[Out] Play Tone']));

test('sequences that set volumes to the top are never heard', async () => {
  const { child } = await desk.playTone('music', QUICK);
  await desk.hears(card, 'speaker', 40, 0);
  for (const [socket, isPlugged] of [
    ['headphones', true],
    ['speaker', false],
  ] as const) {
    const since = now();
    card.setPlugged('headphones', isPlugged);
    await desk.hears(card, socket, 40, since);
  }
  await child.stop();
  const loudest = Math.max(card.loudest('speaker'), card.loudest('headphones')) - 20 * Math.log10(0.5);
  expect(loudest).toBeCloseTo(decibelsOf(40), 1);
});

test('the sequences run again after a sleep that has reset the mixer, and are not heard', async () => {
  const { child } = await desk.playTone('music', QUICK);
  await desk.hears(card, 'speaker', 40, now());
  for (const name of powered()) card.set(`${name} Switch`, false);
  const since = now();
  card.suspend();
  await hasPowered('Music Route', 'Speaker Amp', 'Mic Bias', 'Tone Route');
  await desk.hears(card, 'speaker', 40, now());
  expect(await desk.hears(card, 'speaker', 40, since)).toBeLessThan(decibelsOf(40) + 0.1);
  await child.stop();
});

test('a jack that cuts off the built-in microphone changes only that side of the profile', async () => {
  const { index } =
    (await desk.list('sinks')).find(({ name }) => String(name).endsWith('Speaker__sink')) ?? {};
  card.set('Headset Mic Jack', true);
  expect((await desk.card('HiFi (Headset, Speaker)')).ports).toMatchObject({
    '[In] Mic': { availability: 'not available' },
  });
  await hasPowered('Music Route', 'Speaker Amp', 'Headset Bias', 'Tone Route');
  expect((await desk.list('sinks')).map((sink) => sink.index)).toContain(index);
  card.set('Headset Mic Jack', false);
  await desk.card(SPEAKER);
});

test('a modifier with a PCM has a sink, while the device that it supports is there', async () => {
  const sink = await desk.nameOf('HiFi__Play_Tone__sink');
  expect(await desk.pactl('get-sink-volume', sink)).toContain(' 40%');
  await desk.pactl('set-sink-volume', sink, '100%');
  const clip = noise({ frames: 6000 });
  await desk.debian('paplay', '-d', sink, desk.wav(clip));
  await until('the clip', () => findClip(card.played(2), clip) >= 0);
  await desk.setProfile('HiFi (Headphones, Mic)');
  await hasPowered('Music Route', 'Headphone Amp', 'Mic Bias');
});

test('another verb plays on a PCM that only the files define, at the rate that they ask for', async () => {
  await desk.setProfile('Voice Call');
  await hasPowered('Call Route', 'Earpiece Amp');
  await desk.debian(
    'paplay',
    '-d',
    await desk.nameOf('Voice_Call__Earpiece__sink'),
    desk.wav(noise({ frames: 6000 })),
  );
  await until('sound', () => card.played(1).some((sample) => sample !== 0));
  expect(card.trace().findLast(({ kind }) => kind === 'prepare')).toMatchObject({
    device: 1,
    rate: 16_000,
    channels: 1,
  });
});

test('pro-audio sets the best verb and no device, and off leaves nothing on', async () => {
  await desk.setProfile('pro-audio');
  await hasPowered('Music Route');
  await desk.setProfile('off');
  await hasPowered();
  expect(desk.log).not.toContain('spa.alsa');
});

test('api.alsa.open.ucm lets a node of the user open a PCM of the files', async () => {
  const props =
    'factory.name=api.alsa.pcm.sink media.class=Audio/Sink api.alsa.path=voice object.linger=true';
  const create = (more: string) =>
    desk.attempt(ours('pw-cli'), ['create-node', 'adapter', `{ ${props} ${more} }`]);
  expect((await create('node.name=plain')).stderr).toMatch(/Unknown PCM voice/);
  expect((await create('node.name=lost api.alsa.open.ucm=true')).stderr).toMatch(/needs api.alsa.pcm.card/);
  // By its id, the card's files are opened anew.
  await create('node.name=own api.alsa.open.ucm=true api.alsa.pcm.card=Tablet');
  const played = card.played(1).length;
  await desk.debian('paplay', '-d', await desk.nameOf('own'), desk.wav(noise({ frames: 6000 })));
  await until('sound', () =>
    card
      .played(1)
      .subarray(played)
      .some((sample) => sample !== 0),
  );
  await desk.debian('pw-cli', 'destroy', 'own');
});

test('what a killed daemon left on in another verb is switched off', async () => {
  await desk.setProfile(SPEAKER);
  await hasPowered('Music Route', 'Speaker Amp', 'Mic Bias', 'Tone Route');
  await until('the choice to be saved', () => desk.savedState().includes(SPEAKER));
  // Without `save`, the next daemon is not given this profile.
  const { id, info } =
    (await desk.dump()).find(
      (each) => each.info?.props['device.api'] === 'alsa' && each.type.endsWith('Device'),
    ) ?? {};
  const { index } = (info?.params?.EnumProfile as Printed[]).find(({ name }) => name === 'Voice Call') ?? {};
  await desk.debian('pw-cli', 'set-param', String(id), 'Profile', `{ index: ${String(index)} }`);
  await hasPowered('Call Route', 'Earpiece Amp');
  desk.signalDaemon('SIGKILL');
  await desk.card(SPEAKER);
  await hasPowered('Music Route', 'Speaker Amp', 'Mic Bias', 'Tone Route');
});

const output = (name: string, sequences: string, values: string = '', pcm: number = 0) =>
  `SectionDevice.${name} { ${sequences} Value { PlaybackPCM "hw:\${CardId},${pcm}" ${values} } }\n`;
const FAILS = cset('No Such', 'on');

test("a sequence leaves another port's volume as the user set it", async () => {
  const mic = `SectionDevice.Mic { ${flips('Mic Bias', '', cset('Speaker Playback Volume', '100%'))}
    ConflictingDevice [ Headset ] Value { CapturePCM "hw:\${CardId},0" CapturePriority 900 } }
    SectionDevice.Headset { ${flips('Headset Bias')} Value { CapturePCM "hw:\${CardId},0" } }`;
  await withFiles({ HiFi: output('Speaker', flips('Speaker Amp'), 'PlaybackMixerElem Speaker') + mic });
  await hasPowered('Speaker Amp', 'Mic Bias');
  await desk.setProfile('HiFi (Headset, Speaker)');
  await hasPowered('Speaker Amp', 'Headset Bias');
  expect(await desk.pactl('get-sink-volume', await desk.nameOf('Speaker__sink'))).toContain(' 40%');
  expect(card.decibels('Speaker Playback Volume')).toEqual([-23, -23]);
});

test('a stream plays on while a sequence sleeps', async () => {
  const sleeps = flips('Headset Bias', `msleep 1500 ${cset('Mic Bias Switch', 'off')}`);
  const mics = `SectionDevice.Mic.Value { CapturePCM "hw:\${CardId},0" CapturePriority 900 }
    SectionDevice.Headset { ${sleeps} Value { CapturePCM "hw:\${CardId},0" } }`;
  await withFiles({ HiFi: output('Speaker', flips('Speaker Amp')) + mics });
  const { child } = await desk.playTone('music', '-d', await desk.nameOf('Speaker__sink'));
  await desk.hears(card, 'speaker', 40, 0);
  const since = now();
  await desk.setProfile('HiFi (Headset, Speaker)');
  const { time: woken } = await until('the end of the sequence', () =>
    card.trace(since).find((each) => each.kind === 'write' && each.control === 'Mic Bias Switch'),
  );
  await child.stop();
  const heard = card.levels('speaker', woken - 0.7).filter(({ time }) => time < woken);
  expect(heard.some(({ decibels }) => decibels > -40)).toBe(true);
});

test.each([
  ['a syntax error', 'SectionVerb { ]', undefined, /\d+:\d+:Unexpected char.*tablet\/0\.conf.*without UCM/],
  ['a missing file', MUSIC, 'Include.more.File "gone.conf"', /could not open .*gone\.conf.*without UCM/],
])('files with %s are named, and the card gets the usual profiles', async (_, text, top, warning) => {
  await withFiles({ HiFi: text }, top);
  await desk.card(/^output:/);
  expect(desk.log).toMatch(warning);
});

test('a missing PCM or a bad value costs only itself, and device.profile-set does not replace UCM', async () => {
  const speaker = output('Speaker', '', 'PlaybackChannels many PlaybackRate 11025');
  await withFiles(
    { HiFi: speaker + output('HDMI', '', '', 9) + output('Line', '', '', 1) },
    undefined,
    'Named',
  );
  await desk.card('HiFi (Line, Speaker)');
  expect(desk.log).toMatch(/device HDMI is left out: cannot open the PCM .*hw:Tablet,9/);
  expect(desk.log).toMatch(/PlaybackChannels\/Speaker\/HiFi is ignored: "many"/);
  expect(desk.log).toMatch(/Speaker asks for 11025 Hz/);
  expect(desk.log).toMatch(/Line has 1 channels/);
  expect(desk.log).toMatch(/device.profile-set has no effect on a card with UCM/);
});

test('a verb whose sequence fails is named, and the next one is used', async () => {
  await withFiles({ HiFi: `SectionVerb.EnableSequence [ ${FAILS} ]\n${output('Speaker', '')}`, Voice: CALL });
  await warns(/cannot set the UCM verb HiFi: .*No Such/);
  await desk.card('Voice');
  await hasPowered('Call Route', 'Earpiece Amp');
});

test('a device whose sequence fails is named and silent, and the others work', async () => {
  const speaker = output(
    'Speaker',
    flips('Speaker Amp', FAILS),
    'PlaybackMixerElem Speaker PlaybackPriority 900',
  );
  await withFiles({ HiFi: speaker + output('Headphones', flips('Headphone Amp')) });
  await warns(/cannot enable the UCM device Speaker: .*No Such/);
  await desk.setProfile('HiFi (Headphones)');
  const { child } = await desk.playTone('music', QUICK);
  await desk.hears(card, 'headphones', 40, 0);
  await child.stop();
  expect(card.loudest('speaker')).toBe(-Infinity);
});

test('a device stays silent while its rival cannot be disabled', async () => {
  const speaker = output('Speaker', flips('Speaker Amp', '', FAILS), 'PlaybackPriority 900');
  await withFiles({ HiFi: speaker + output('Headphones', flips('Headphone Amp')) });
  await hasPowered('Speaker Amp');
  await desk.setProfile('HiFi (Headphones)');
  await warns(
    /cannot disable the UCM device Speaker: .*No Such[^]*cannot use Headphones, as Speaker cannot be disabled/,
  );
  expect(powered()).toEqual(['Speaker Amp']);
  await desk.setProfile('HiFi (Speaker)');
  const { child } = await desk.playTone('music', QUICK);
  await desk.hears(card, 'speaker', 40, 0);
  await child.stop();
});

test('a busy card gets its UCM profiles once it is free', async () => {
  await withFiles({ HiFi: MUSIC });
  await desk.card(SPEAKER);
  card = await desk.replace(card, card.model, (next) => next.setBusy(true));
  await warns(/hw:Tablet,0: another program is using it/);
  expect(card.trace().filter(({ kind, pid }) => kind === 'write' && pid)).toEqual([]);
  card.setBusy(false);
  await desk.card(SPEAKER);
});

test('a DSP whose PCMs open only once they are routed has its profiles, and plays', async () => {
  card = await desk.replace(card, card.model, (next) => next.setUnrouted(true));
  await hasPowered('Music Route', 'Speaker Amp', 'Mic Bias', 'Tone Route');
  card.setUnrouted(false);
  const { child } = await desk.playTone('music', QUICK, '-d', await desk.nameOf('Speaker__sink'));
  await desk.hears(card, 'speaker', 40, 0);
  await child.stop();
});

test('a jack on another card is followed', async () => {
  const other = await MockCard.plugInto(desk, { ...MIDI_ONLY, controls: [jack('Dock')] });
  const line = output('Line', '', 'PlaybackPriority 900 JackCTL "hw:VirMIDI" JackControl "Dock Jack"');
  await withFiles({ HiFi: output('Speaker', '') + line });
  await desk.card('HiFi (Speaker)');
  other.set('Dock Jack', true);
  await desk.card('HiFi (Line)');
});

test('an `hdmi:` PCM that the files define takes compressed audio', async () => {
  const bytes = [0, 1, 2, 3].map((at) => `AES${at}`);
  const top = `LibraryConfig.own.Config {
    ctl.hw { @args [ CARD ] @args.CARD.type string  type hw  card $CARD }
    pcm.hdmi {
      @args [ CARD ${bytes.join(' ')} ] @args.CARD.type string
      ${bytes.map((name) => `@args.${name} { type integer  default 4 }`).join(' ')}
      type hooks  slave.pcm { type hw  card $CARD  device 0 }
      hooks.0 { type ctl_elems  hook_args [ { name "IEC958 Playback Default"  value [ $${bytes.join(' $')} ] } ] }
    } }`;
  useVerbs(desk, { HiFi: 'SectionDevice.HDMI1.Value { PlaybackPCM "hdmi:CARD=${CardId}" }' }, top);
  card = await desk.replace(card, { ...TABLET, controls: [...TABLET.controls, ...digitalControls(0)] });
  const name = await desk.nameOf('HDMI1__sink');
  const { index } = (await desk.list('sinks')).find((each) => each.name === name) ?? {};
  await desk.pactl('set-sink-formats', String(index), 'pcm; ac3-iec61937');
  await desk.pactl('set-sink-volume', name, '100%');
  const player = await compileProbe(new URL('../passthrough/pulse-player.c', import.meta.url), ['pulse']);
  const bursts = desk.path('bursts');
  writeFileSync(bursts, Buffer.alloc(48_000, PREAMBLE));
  desk.spawn(player, [bursts, 'ac3-iec61937, format.rate = "48000" format.channels = "2"']);
  await until('a burst', () => card.playedBytes(0).includes(PREAMBLE));
  expect(
    card
      .trace()
      .some((it) => it.kind === 'write' && it.control === 'IEC958 Playback Default' && it.values[0] === 6),
  ).toBe(true);
});

test("a card that another card's files use has no profile of its own", async () => {
  await withFiles({}, 'ValueDefaults.Linked 1');
  await until(
    'the card',
    async () => Object.keys((await desk.card('off')).profiles as Printed).join() === 'off,pro-audio',
  );
  expect(existsSync(join(desk.runtimeDir, 'pipeloom-ucm-0'))).toBe(false);
});

test('an alsa-lib without the use case manager costs only UCM', async () => {
  const other = new UcmDesk();
  try {
    const library = readFileSync(referenceLibrary('libasound.so.2'));
    library.write('snd_use_case_off', library.indexOf('snd_use_case_set\0'));
    other.env.PIPELOOM_ALSA_LIBRARY = other.write('libasound.so.2', library);
    useVerbs(other, { HiFi: MUSIC });
    await other.start(TABLET);
    await other.card(/^output:/);
    expect(await other.ours('pw-dump')).toContain('this alsa-lib is built without UCM');
  } finally {
    await other.close();
  }
});
