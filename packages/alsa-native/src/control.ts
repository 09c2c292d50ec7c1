import { closeSync, openSync } from 'node:fs';
import { checked, codeOf, describeResult, resultOf, SystemError } from '@pipeloom/sys-native';
import { alsa, alsaChecked } from './library.js';
import { PCM_CLASSES, PCM_SUBCLASSES, type PcmIdentity } from './pcm.js';

export interface CardIdentity {
  readonly id: string;
  readonly driver: string;
  readonly name: string;
  readonly longName: string;
  readonly mixerName: string;
  /** Words such as `HDA:10ec0295,10280a1f,00100002` or `USB046d:0a44`. */
  readonly components: string;
}

export interface CardPcm {
  readonly device: number;
  readonly captures: boolean;
  readonly name: string;
  readonly id: string;
  readonly subdevices: number;
  /** Of its first subdevice. */
  readonly labels?: Pick<PcmIdentity, 'class' | 'subclass' | 'subdeviceName'>;
}

/** In the order of the kernel's numbers. */
const TYPES = ['none', 'boolean', 'integer', 'enumerated', 'bytes', 'iec958', 'integer64'] as const;
const INTERFACES = ['card', 'hwdep', 'mixer', 'pcm', 'rawmidi', 'timer', 'sequencer'] as const;

/** One control, as `amixer contents` lists it. */
export interface Element {
  readonly id: number;
  /** Such as `Master Playback Volume`. */
  readonly name: string;
  readonly interface: (typeof INTERFACES)[number];
  readonly device: number;
  readonly subdevice: number;
  readonly index: number;
  readonly type: (typeof TYPES)[number];
  readonly count: number;
  /** 0 and 1 for all but integers. */
  readonly min: number;
  readonly max: number;
  readonly items: readonly string[];
  readonly isReadable: boolean;
  readonly isWritable: boolean;
  /** A program has added it, as alsa-lib's softvol does. The hardware knows nothing of it. */
  readonly isUser: boolean;
  readonly hasTlv: boolean;
}

type Described = Omit<Element, 'id' | 'interface' | 'type' | 'min' | 'max'> & {
  readonly interface: number;
  readonly type: number;
  readonly range?: [min: number, max: number];
};

export interface ControlCalls {
  forgetConfig: () => number;
  openControl: (name: string) => number;
  closeControl: (handle: number) => number;
  descriptor: (handle: number) => number;
  drainEvents: (handle: number) => number;
  identity: (
    handle: number,
  ) =>
    [id: string, driver: string, name: string, longName: string, mixer: string, components: string] | number;
  pcms: (
    handle: number,
  ) => [
    device: number,
    capture: number,
    name: string,
    id: string,
    subdevices: number,
    subdeviceName: string,
    kind: number,
    subkind: number,
  ][];
  elements: (handle: number) => number[];
  describe: (handle: number, id: number) => Described | number;
  read: (handle: number, id: number, storage: number, values: Int32Array) => number;
  write: (handle: number, id: number, storage: number, values: Int32Array) => number;
  readTlv: (handle: number, id: number, words: Uint32Array) => number;
  toCentibels: (handle: number, id: number, step: number) => number | undefined;
}

/** `Storage` in control.cc, for the types that can be read. */
const STORAGE: Partial<Record<Element['type'], number>> = {
  boolean: 0,
  integer: 0,
  enumerated: 1,
  bytes: 2,
  iec958: 2,
};
const IEC958_STATUS_BYTES = 24;
const MAX_TLV_WORDS = 1024;

/**
 * alsa-lib reads the definitions behind `front:`, `hdmi:` and the like once, for the cards that are there then. This
 * has it read them again at the next open. What is open is not affected.
 */
export function forgetCardDefinitions(): void {
  alsa().forgetConfig();
}

/** The controls and the description of one card. Control thread only. */
export class CardControl {
  readonly identity: CardIdentity;
  readonly pcms: readonly CardPcm[];
  /** Those that it had when it was opened. */
  readonly elements: readonly Element[];
  readonly #handle: number;
  #isOpen = true;

  /** @param name such as `hw:0` */
  constructor(name: string) {
    const handle = (this.#handle = openControl(name));
    const identity = alsa().identity(handle);
    if (typeof identity === 'number') {
      this.close();
      throw SystemError.fromResult(identity, `cannot read the card ${name}: ${describeResult(identity)}`);
    }
    const [id, driver, cardName, longName, mixerName, components] = identity;
    this.identity = { id, driver, name: cardName, longName, mixerName, components };
    this.pcms = alsa()
      .pcms(handle)
      .map(([device, capture, label, id, subdevices, subdeviceName, kind, subkind]) => ({
        device,
        captures: capture !== 0,
        name: label,
        id,
        subdevices,
        labels: { subdeviceName, class: PCM_CLASSES[kind], subclass: PCM_SUBCLASSES[subkind] },
      }));
    this.elements = alsa()
      .elements(handle)
      .flatMap((each) => this.#describe(each) ?? []);
  }

  /** It is readable after any element has changed, also by this program. Stop watching it before `close`. */
  descriptor(): number {
    return alsaChecked(alsa().descriptor(this.#handle), 'watch the card');
  }

  /** Empties the descriptor. Returns false if the card has gone. */
  drainEvents(): boolean {
    return alsa().drainEvents(this.#handle) >= 0;
  }

  /** Of an `iec958` element, the bytes of its status. */
  read(element: Element): number[] {
    // The length of a screen's ELD changes with the screen.
    const now = element.type === 'bytes' ? (this.#describe(element.id) ?? element) : element;
    const values = new Int32Array(lengthOf(now));
    alsaChecked(alsa().read(this.#handle, element.id, storageOf(element), values), `read ${element.name}`);
    return [...values];
  }

  /** The last value is repeated for further channels. */
  write(element: Element, values: readonly number[]): void {
    const all = Int32Array.from({ length: lengthOf(element) }, (_, at) => values[at] ?? values.at(-1) ?? 0);
    alsaChecked(alsa().write(this.#handle, element.id, storageOf(element), all), `set ${element.name}`);
  }

  /** The type, the length in bytes and the words of its scale or its channel maps, as the kernel gives them. */
  readTlv({ id, hasTlv }: Element): number[] | undefined {
    const words = new Uint32Array(MAX_TLV_WORDS);
    if (!hasTlv || alsa().readTlv(this.#handle, id, words) < 0) return undefined;
    return [...new Int32Array(words.buffer).subarray(0, 2 + Math.ceil((words[1] ?? 0) / 4))];
  }

  /** Undefined where the element has no scale. A step that mutes is about -100,000 dB. */
  decibelsOf({ id }: Element, step: number): number | undefined {
    const centibels = alsa().toCentibels(this.#handle, id, step);
    return centibels === undefined ? undefined : centibels / 100;
  }

  close(): void {
    if (this.#isOpen) alsa().closeControl(this.#handle);
    this.#isOpen = false;
  }

  #describe(id: number): Element | undefined {
    const found = alsa().describe(this.#handle, id);
    if (typeof found === 'number') return undefined;
    const { range: [min, max] = [0, 1], ...rest } = found;
    const [type = 'none', where = 'card'] = [TYPES[found.type], INTERFACES[found.interface]];
    return { ...rest, id, type, interface: where, min, max };
  }
}

/** alsa-lib says that there is no such card also where the user may not open it, so the file itself is asked. */
function openControl(name: string): number {
  const result = alsa().openControl(name);
  const number = /^hw:(\d+)$/.exec(name)?.[1];
  try {
    if (result < 0 && number !== undefined) closeSync(openSync(`/dev/snd/controlC${number}`, 'r'));
  } catch (error) {
    if (codeOf(error) === 'EACCES' || codeOf(error) === 'EPERM') {
      alsa().takeComplaint();
      checked(resultOf(error), `open the card ${name}`);
    }
  }
  return alsaChecked(result, `open the card ${name}`);
}

function lengthOf({ type, count }: Element): number {
  return type === 'iec958' ? IEC958_STATUS_BYTES : count;
}

function storageOf({ type, name }: Element): number {
  const storage = STORAGE[type];
  if (storage === undefined) throw new SystemError('ENOTSUP', `${name} holds values of the type ${type}`);
  return storage;
}
