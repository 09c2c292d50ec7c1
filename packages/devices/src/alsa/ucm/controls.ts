import { CardControl, type Mixer, type MixerSwitch, type MixerVolume } from '@pipeloom/alsa-native';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import type { CardAccess, Mapping, PathVolume } from '../layout/layout.js';
import type { CardFiles } from './card-files.js';
import { elementOfControl, parseControl, parseElement, parseHardware } from './identifiers.js';
import type { Part, Stream } from './verbs.js';

export interface Jack {
  /** Without its ` Jack`. */
  readonly name: string;
  /** Undefined where the card lacks the control. */
  readonly isPlugged: () => boolean | undefined;
}

export interface Levels {
  readonly volumes: readonly PathVolume[];
  readonly switches: readonly MixerSwitch[];
  /** The one of `switches` that is not the master's. */
  readonly ownSwitch: MixerSwitch | undefined;
}

/** Finds the jacks, volumes and switches that devices name. They may be remapped, or on another card. */
export class Controls {
  readonly #card: CardAccess;
  readonly #files: CardFiles;
  readonly #mixers = new Map<string, Mixer | undefined>();
  readonly #others = new Map<string, CardControl | undefined>();

  constructor(card: CardAccess, files: CardFiles) {
    this.#card = card;
    this.#files = files;
  }

  jackOf(device: Part): Jack | undefined {
    const text = device.value('JackControl');
    if (text === undefined) return undefined;
    const { name, index } = parseControl(text);
    const control = this.#controlAt(device.value('JackCTL') ?? mixerNameOf(device.streams[0]));
    const element = control?.elements.find(
      (each) => each.name === name && each.index === index && each.type === 'boolean',
    );
    if (!element) this.#card.explain(`${device.name} has no jack, as there is no control ${text}`);
    return {
      name: name.replace(/ Jack$/, ''),
      isPlugged: () => element && control?.read(element).some(Boolean),
    };
  }

  hasScreenAt(pcm: number | undefined): boolean {
    return this.#card.control.elements.some(({ name, device }) => name === 'ELD' && device === pcm);
  }

  levelsOf(device: Part, stream: Stream, { positions }: Mapping): Levels {
    const { captures, value } = stream;
    const own = map(value('MixerElem'), parseElement) ?? map(value('Volume'), elementOfControl);
    // A soft master is alsa-lib's softvol, which our samples do not pass through.
    const master = own && value('MasterType') !== 'soft' ? map(value('MasterElem'), parseElement) : undefined;
    const mute = map(value('Switch'), elementOfControl);
    const mixer = (own ?? mute) && this.#mixerAt(mixerNameOf(stream));
    const volumes = [own, master].flatMap((id) => (id && mixer?.volume(id, captures)) ?? []);
    const [masterSwitch, elementSwitch, namedSwitch] = [master, own, mute].map(
      (id) => id && mixer?.switch(id, captures),
    );
    const ownSwitch = elementSwitch ?? (masterSwitch ? undefined : namedSwitch);
    if (own && volumes.length === 0)
      this.#card.explain(`${device.name} has its volume in software, as the mixer has none for ${own.name}`);
    return {
      volumes: volumes.map((volume) => ({
        volume,
        limit: volume.max,
        feeds: feedsOf(volume, positions.length),
      })),
      switches: [masterSwitch, ownSwitch].filter((each) => each !== undefined),
      ownSwitch,
    };
  }

  /** A mixer skips a write of what it believes to be there, so it must learn of each sequence at once. */
  refresh(): void {
    for (const mixer of this.#mixers.values()) mixer?.refresh();
  }

  close(): void {
    for (const control of this.#others.values()) control?.close();
  }

  #mixerAt(name: string | undefined): Mixer | undefined {
    const full = this.#fullName(name);
    return this.#once(this.#mixers, full, () => this.#card.mixer(full));
  }

  #controlAt(name: string | undefined): CardControl | undefined {
    const full = this.#fullName(name);
    if (full === this.#fullName(undefined)) return this.#card.control;
    // The card watches its mixers, and so hears of this control's jacks.
    return this.#mixerAt(name) && this.#once(this.#others, full, () => new CardControl(full));
  }

  #fullName(name: string | undefined): string {
    const { number, control } = this.#card;
    const card = name === undefined ? String(number) : parseHardware(name)?.card;
    if (card === undefined) return this.#files.privateName(name ?? '');
    return `hw:${card === control.identity.id ? number : card}`;
  }

  #once<Open>(known: Map<string, Open | undefined>, name: string, open: () => Open): Open | undefined {
    try {
      if (!known.has(name)) known.set(name, open());
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      this.#card.explain(messageOf(error));
      known.set(name, undefined);
    }
    return known.get(name);
  }
}

function mixerNameOf(stream: Stream | undefined): string | undefined {
  return stream?.value('Mixer') ?? stream?.value('CTL');
}

/** A volume's channels are in the PCM's order. A channel of the PCM beyond them is not known to pass through it. */
function feedsOf({ channels }: MixerVolume, count: number): number[][] {
  const all = Array.from({ length: count }, (_, at) => at);
  return channels.map((_, at) => (channels.length === 1 || count === 1 ? all : all.slice(at, at + 1)));
}

function map<Value>(text: string | undefined, parse: (text: string) => Value): Value | undefined {
  return text === undefined ? undefined : parse(text);
}
