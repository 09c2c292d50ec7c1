// Decides which cards are listed, and what each is called.
import { join } from 'node:path';
import { CardControl, type CardIdentity, type CardPcm } from '@pipeloom/alsa-native';
import { logger } from '@pipeloom/context';
import { type Dict, dictOf } from '@pipeloom/spa';
import { codeOf, type Guard } from '@pipeloom/sys-native';
import type { Found } from '../../seam/backend.js';
import { busFactsOf, busPathOf } from './bus-facts.js';
import { cardPropsOf } from './control-props.js';
import { devicePropsOf } from './device-props.js';
import { formerNameOf } from './former-name.js';
import { locateCard, namesIn, readText, type SysfsCard } from './sysfs.js';
import { UdevDatabase } from './udev.js';

const log = logger('s-monitors');

type OpenControl = (name: string) => Pick<CardControl, 'identity' | 'pcms' | 'close'>;

export class CardFinder {
  readonly #root: string;
  readonly #udev: UdevDatabase;
  readonly #open: OpenControl;

  /**
   * @param root stands before /dev, /sys, /proc, /run and /usr
   * @param changed called when `find` has a new answer, though no device file has changed
   */
  constructor(
    root: string,
    guard: Guard,
    changed: () => void,
    open: OpenControl = (name) => new CardControl(name),
  ) {
    this.#root = root;
    this.#udev = new UdevDatabase(root, guard, changed);
    this.#open = open;
  }

  /** @param numbers the cards that have a control file */
  find(numbers: readonly number[]): Found[] {
    this.#udev.keep(numbers);
    const all = numbers.flatMap((number) => this.#identify(locateCard(this.#root, number)) ?? []);
    return all.map((card) => ({
      ...card,
      twins: all.flatMap((other) => (other !== card && other.name === card.name ? (other.place ?? []) : [])),
    }));
  }

  #identify(card: SysfsCard): Found | undefined {
    const skip = (reason: string): undefined => void log.info(`card ${card.number} is not listed: ${reason}`);
    const fromUdev = this.#udev.factsOf(card.number);
    if (fromUdev === 'pending') return skip('udev has not finished with it');
    const facts = fromUdev ?? busFactsOf(this.#root, card);
    if (facts.isIgnored) return skip('a udev rule sets ACP_IGNORE');
    if (facts.deviceClass === 'modem') return skip('it is a modem');
    const { props, pcms } = this.#ask(card.number);
    if (!this.#hasPcm(card, pcms)) return skip('it has no PCM');
    // Some udev rules give a platform card no path. Its folder would do, but that holds the card's number.
    const busPath = facts.busPath ?? busPathOf(card) ?? (card.path && `/sys${card.path}`);
    const name = facts.name ?? facts.busId;
    return {
      kind: 'found',
      id: String(card.number),
      name: name ?? busPath ?? String(card.number),
      suffix: String(card.number + 1),
      place: name && busPath,
      formerName: formerNameOf(card),
      props: devicePropsOf(card, { ...facts, busPath }, props),
    };
  }

  /** A card that cannot be opened is announced all the same: the attempt to use it then says why. */
  #ask(number: number): { props: Dict; pcms?: readonly CardPcm[] } {
    try {
      const control = this.#open(`hw:${number}`);
      control.close();
      return { props: cardPropsOf(number, control), pcms: control.pcms };
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
    }
    const identity = listedIdentityOf(this.#root, number);
    return { props: identity ? cardPropsOf(number, { identity }) : dictOf() };
  }

  /** Where neither the card nor sysfs can tell, it may have one. */
  #hasPcm({ number, path }: SysfsCard, pcms: readonly CardPcm[] | undefined): boolean {
    if (pcms) return pcms.some(({ labels }) => labels?.class !== 'modem');
    const files = namesIn(join(this.#root, 'dev/snd'));
    return path === undefined || files.some((name) => name.startsWith(`pcmC${number}D`));
  }
}

/** As much as /proc tells everyone. */
export function listedIdentityOf(root: string, number: number): CardIdentity | undefined {
  const cards = readText(join(root, 'proc/asound'), 'cards') ?? '';
  const [, id, driver = '', name = '', longName = ''] =
    new RegExp(`^ *${number} \\[(\\S*) *\\]: (.*?) - (.*)\\n +(.*)`, 'm').exec(cards) ?? [];
  return id === undefined ? undefined : { id, driver, name, longName, mixerName: '', components: '' };
}
