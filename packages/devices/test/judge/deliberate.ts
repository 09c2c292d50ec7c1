// Where pipeloom differs from PipeWire on purpose. docs/card-differences.md lists the same.
import type { CardModel } from '../mock-card/index.js';
import type { View } from './view.js';

/** One of `View.facts` that is not the same on both sides. Undefined where a side lacks it. */
export interface Difference {
  readonly card: string;
  readonly model: CardModel;
  /** The names of all so far. */
  readonly steps: readonly string[];
  readonly fact: string;
  readonly ours: string | undefined;
  readonly theirs: string | undefined;
  readonly our: View;
  readonly their: View;
}

interface Deliberate {
  readonly name: string;
  readonly reason: string;
  /** The test of this card fails unless the difference shows. */
  readonly shownBy: string;
  covers(difference: Difference): boolean;
}

const numbersIn = (text = '') => text.split(' ').map((word) => parseFloat(word));

function isNoLouder({ ours, theirs }: Difference): boolean {
  return numbersIn(ours).every((value, at) => value <= Number(numbersIn(theirs)[at]));
}

/** The labels of the nodes whose port has nothing plugged in. */
function unpluggedNodes({ nodes, facts }: View): string[] {
  return nodes
    .map(({ label }) => label)
    .filter((label) => facts.get(`port ${facts.get(`${label}: port`)}: availability`) === 'not available');
}

function servesOnlyEmptySockets({ model, fact, our }: Difference): boolean {
  const served = Object.values(model.sockets ?? {}).filter(({ through, when = {} }) =>
    [...through, ...Object.keys(when)].some((key) => fact === `mixer ${key}`),
  );
  return served.length > 0 && served.every(({ jack }) => our.facts.get(`mixer ${jack}`) === '0');
}

export const DELIBERATE: readonly Deliberate[] = [
  {
    name: "softvol's element is left alone",
    reason:
      'Our samples do not pass through it, so software does the part of the volume that PipeWire gives it.',
    shownBy: 'realtek-laptop',
    covers: ({ model, fact, ours }) =>
      fact === 'mixer PCM Playback Volume' &&
      (ours === undefined || ours === '255 255') &&
      !model.controls.some(({ name, isUser }) => name === 'PCM Playback Volume' && !isUser),
  },
  {
    name: 'a port with nothing plugged in has its volume all the same',
    reason: 'WirePlumber sets no route there, so the node starts at 100 % and its mixer stays as it was.',
    shownBy: 'sof-laptop',
    covers(difference) {
      const { fact, theirs, our, their, steps } = difference;
      // With UCM that lasts beyond the plug, until the user sets a volume.
      const screen = /^(sink HiFi__HDMI.*): volume$/.exec(fact)?.[1];
      if (screen && !steps.some((step) => step.includes(screen))) return theirs === '100% 100%';
      const nodes = unpluggedNodes(our);
      // Without a route, which of its empty ports a new node of PipeWire's has varies from run to run.
      const empty = nodes.filter((node) => unpluggedNodes(their).includes(node));
      if (empty.some((node) => fact === `${node}: port`)) return !steps.at(-1)?.startsWith('unplug');
      const isLevel = nodes.some((node) => fact === `${node}: volume` || fact === `${node}: base volume`);
      if (isLevel) return numbersIn(theirs).every((percent) => percent === 100);
      return nodes.length > 0 && servesOnlyEmptySockets(difference);
    },
  },
  {
    name: 'speakers that headphones have ruled out have their volume all the same',
    reason:
      'In surround they are the only port. WirePlumber sets no route there, and forgets what the user sets.',
    shownBy: 'dock-laptop',
    covers({ card, fact, our, steps }) {
      const isLevel = /^(sink analog-.*: volume|mixer (Master|Speaker) Playback)/.test(fact);
      const hasBeenThere = steps.some((step) => step.startsWith('choose output:analog-surround'));
      // That shows until the headphones' port is back, and again when the speakers get their saved volume.
      const isOnHeadphones = our.facts.get('sink analog-stereo: port') === 'analog-output-headphones';
      return card === 'dock-laptop' && isLevel && hasBeenThere && !isOnHeadphones;
    },
  },
  {
    name: 'a UCM profile is available when only an input is plugged in',
    reason: 'PipeWire turns the card off, and the input cannot be used.',
    shownBy: 'usb-workstation',
    covers: ({ our, their }) =>
      our.facts.get('profile HiFi: available') === 'true' &&
      their.facts.get('profile HiFi: available') === 'false' &&
      [...our.facts].some(
        ([fact, value]) => /^port \[In\].*: availability$/.test(fact) && value === 'available',
      ),
  },
  {
    name: 'the UCM profile for headphones gives way when they are pulled',
    reason: 'While a screen or a microphone is plugged in, PipeWire stays in it, and the speakers are lost.',
    shownBy: 'sof-laptop',
    covers: ({ fact, our, their }) =>
      our.facts.get('port [Out] Headphones: availability') === 'not available' &&
      (/^profile HiFi .*Headphones.*: available$/.test(fact) ||
        (/HiFi .*Headphones/.test(String(their.facts.get('active profile'))) &&
          /HiFi .*Speaker/.test(String(our.facts.get('active profile'))) &&
          /^(active profile|sink HiFi__(Headphones|Speaker)|mixer (Headphone|Speaker|Master) )/.test(fact))),
  },
  {
    name: 'capture takes a step that mutes only at 0 %',
    reason: 'A low volume would record nothing, and software cannot make up for that.',
    shownBy: 'sof-laptop',
    covers: ({ fact, ours, theirs, steps }) =>
      fact === 'mixer Dmic0 Capture Volume' &&
      ours === '1 1' &&
      theirs === '0 0' &&
      !!steps.at(-1)?.endsWith(' 7%'),
  },
  {
    name: 'a volume without dB is shown as it was set',
    reason:
      'The mixer gets the same step. PipeWire shows that step, so small changes of the volume get lost.',
    shownBy: 'usb-speaker-without-db',
    covers: ({ card, fact, ours, theirs }) =>
      card === 'usb-speaker-without-db' &&
      fact.endsWith(': volume') &&
      numbersIn(ours).every(
        (percent, at) => Math.abs(Math.min(percent, 100) - Number(numbersIn(theirs)[at])) <= 100 / 30,
      ),
  },
  {
    name: 'the last channel of 4.1 is the subwoofer',
    reason: "That is where alsa-lib's surround41 sends it. PipeWire's node calls it the centre.",
    shownBy: 'desktop-51',
    covers: ({ fact, ours, theirs }) =>
      fact === 'sink analog-surround-41: channels' && ours === theirs?.replace('front-center', 'lfe'),
  },
  {
    name: 'a channel without a saved volume gets the lowest of the others',
    reason: 'WirePlumber repeats the saved ones, which can make a new speaker the loudest.',
    shownBy: 'desktop-51',
    covers: (difference) =>
      // With UCM, the profile's other nodes are tried before the speakers get a volume.
      /^((choose|set the port of) .*surround|.*HiFi[ _]\d[+_]1(?!__Speaker))/.test(
        String(difference.steps.at(-1)),
      ) &&
      /^(sink .*(surround|HiFi_\d_1).*: volume|mixer (Surround|Center|LFE|Side|(Bass )?Speaker) Playback Volume)$/.test(
        difference.fact,
      ) &&
      isNoLouder(difference),
  },
  {
    name: 'a sink without ports starts at the default volume',
    reason: 'At 100 %, whoever chooses `pro-audio` could get full scale.',
    shownBy: 'usb-dac',
    covers: ({ fact, ours, theirs, our }) =>
      our.nodes.some(
        ({ kind, label, ports }) => kind === 'sink' && ports.length === 0 && fact === `${label}: volume`,
      ) &&
      numbersIn(ours).every((percent) => percent === 40) &&
      numbersIn(theirs).every((percent) => percent === 100),
  },
  {
    name: 'a line out is shut while another port plays',
    reason: "PipeWire never writes its switch, so it plays along at the headphones' volume.",
    shownBy: 'big-laptop',
    covers: ({ fact, ours, our }) =>
      fact === 'mixer Line Out Playback Switch' &&
      ours === '0 0' &&
      !our.nodes.some(({ label }) => our.facts.get(`${label}: port`) === 'analog-output-lineout'),
  },
];
