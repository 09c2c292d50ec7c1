// What is made of every mock card, with no server around it.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { node, Sandbox } from '@pipeloom/testkit';
import { analogPcms, intelHda, REALTEK_OUTPUT } from './mock-card/cards/hda-parts.js';
import { fader, jack } from './mock-card/cards/parts.js';
import * as mock from './mock-card/index.js';

const dist = (path: string) => JSON.stringify(new URL(path, import.meta.url).href);
const SCRIPT = `
import { CardControl, Mixer } from ${dist('../../alsa-native/dist/index.js')};
import { acpLayout } from ${dist('../dist/alsa/acp/acp-layout.js')};

const names = (controls) => controls.map(({ name }) => name);
const pcmOf = ({ description, path, positions }) => [description, path, positions];
const volumeOf = ({ volume, feeds }) => [volume.name, feeds];
const layouts = process.argv.slice(2).map(Number).map((number) => {
  try {
    const control = new CardControl('hw:' + number);
    const mixer = (name) => new Mixer(name);
    const { profiles, ports } = acpLayout({ number, control, props: new Map(), mixer, explain() {} });
    return {
      profiles: profiles.map((each) => ({ ...each, mappings: each.mappings.map(pcmOf) })),
      ports: ports.map(({ info, paths, availability, ...rest }) => ({
        ...rest,
        info: [...info],
        available: availability(),
        paths: [...paths].map(([{ name }, { volumes, switches }]) => [name, volumes.map(volumeOf), names(switches)]),
      })),
    };
  } catch (error) {
    if (!error.code) throw error;
    return error.code;
  }
});
console.log(JSON.stringify(layouts));`;

/** A 5.1 codec with a volume for each of these outputs, and these jacks. */
const codec = (outputs: string[], jacks: string[]): mock.CardModel => ({
  ...intelHda('Acme Codec', '12345678'),
  pcms: analogPcms('Codec', 6),
  controls: [...outputs.flatMap((name) => fader(`${name} Playback`, 2, REALTEK_OUTPUT)), ...jacks.map(jack)],
});
const RARE = {
  'a front pair whose jack is named for a speaker': codec(
    ['Front', 'Headphone'],
    ['Speaker Front', 'Headphone'],
  ),
  'speakers with a control for each pair': codec(
    ['Speaker Front', 'Speaker Surround', 'Speaker CLFE', 'Headphone'],
    ['Speaker Front Phantom', 'Rear Line Out', 'Front Headphone Front'],
  ),
};

const box = new Sandbox();
const cards = new Map<string, mock.MockCard>();
// All are plugged in at once, and alsa-lib has room for 32 cards.
const MODELS = Object.entries(mock).filter(
  (entry): entry is [string, mock.CardModel] => 'identity' in Object(entry[1]),
);

async function layoutsOf(hasFiles: boolean, ...asked: mock.MockCard[]): Promise<unknown[]> {
  mock.useSystemData(box, hasFiles);
  const numbers = asked.map(({ number }) => String(number));
  const { stdout } = await box.run(node(box.write('layouts.mjs', SCRIPT)), numbers, { env: asked[0]?.env });
  return JSON.parse(stdout) as unknown[];
}

let [fromFiles, builtIn]: unknown[][] = [];
let since = 0;
beforeAll(async () => {
  for (const [name, model] of MODELS) cards.set(name, await mock.MockCard.plugInto(box, model));
  since = mock.now();
  fromFiles = await layoutsOf(true, ...cards.values());
  builtIn = await layoutsOf(false, ...cards.values());
});
afterAll(() => box.close());

test.each(MODELS.map(([name], at) => [name, at] as const))(
  "the built-in rules make of %s what Debian's files do",
  (_, at) => {
    expect(fromFiles?.[at]).toHaveProperty('profiles');
    expect(builtIn?.[at]).toEqual(fromFiles?.[at]);
  },
);

test.each(Object.entries(RARE))('they agree on %s', async (_, model) => {
  const card = await mock.MockCard.plugInto(box, model);
  const [expected, actual] = [await layoutsOf(true, card), await layoutsOf(false, card)];
  card.unplug();
  expect(expected[0]).toHaveProperty('profiles');
  expect(actual).toEqual(expected);
});

test('probing sets no control and prepares no PCM', () => {
  const kinds = [...cards.values()].flatMap((card) => card.trace(since).map(({ kind }) => kind));
  expect(new Set(kinds)).toEqual(new Set(['open', 'close']));
});

test('a PCM that is busy or forbidden is not taken for one that the card lacks', async () => {
  const [busy, denied] = [cards.get('BIG_LAPTOP'), cards.get('USB_HEADSET')] as [
    mock.MockCard,
    mock.MockCard,
  ];
  busy.setBusy(true, 7);
  denied.setDenied('pcm', true);
  expect(await layoutsOf(true, busy, denied)).toEqual(['EBUSY', 'EACCES']);
});
