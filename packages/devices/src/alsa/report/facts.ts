// All that the kernel tells of a card. `pipeloom report` writes it, and the tests make a mock card from it.
import type { CardIdentity, CardPcm, Element } from '@pipeloom/alsa-native';

export interface CardFacts {
  readonly identity: CardIdentity;
  /** The devices in sysfs that the card hangs on, the nearest first. */
  readonly parents: readonly ParentFacts[];
  readonly pcms: readonly PcmFacts[];
  /** In the card's order, and without those that hold the PCMs' channel maps. */
  readonly controls: readonly ControlFacts[];
}

export interface ParentFacts {
  /** Below /sys, such as `devices/pci0000:00/0000:00:1f.3`. */
  readonly path: string;
  readonly subsystem: string;
  readonly driver?: string | undefined;
  /** The text of those of its files that name it, such as `idVendor`. */
  readonly attributes: Readonly<Record<string, string>>;
}

export interface PcmFacts extends Omit<CardPcm, 'labels'> {
  /** Such as `modem`. Undefined for the usual one. */
  readonly class?: string | undefined;
  /** alsa-lib's names, such as S16_LE. */
  readonly formats: readonly string[];
  readonly rates: readonly number[];
  readonly channels: readonly number[];
  readonly channelMaps: readonly ChannelMapFacts[];
}

export interface ChannelMapFacts {
  /** Whether a program may put the channels in any order, or only the pairs. */
  readonly order: 'fixed' | 'free' | 'paired';
  /** alsa-lib's names, such as FL. */
  readonly positions: readonly string[];
}

export interface ControlFacts extends Omit<Element, 'id' | 'count' | 'hasTlv'> {
  /** As `CardControl.readTlv` gives it. */
  readonly tlv?: readonly number[] | undefined;
  /** As `CardControl.read` gives them: one for each channel or byte. */
  readonly values: readonly number[];
  /** What the numbers mean, for a reader. */
  readonly remark?: string | undefined;
}

/** alsa-lib's names of the positions, by the kernel's numbers. */
export const POSITION_NAMES: readonly string[] = (
  'UNKNOWN NA MONO FL FR RL RR FC LFE SL SR RC FLC FRC RLC RRC FLW FRW FLH FCH FRH TC TFL TFR TFC TRL TRR TRC ' +
  'TFLC TFRC TSL TSR LLFE RLFE BC BLC BRC'
).split(' ');

/** The kernel's types of TLV for each `ChannelMapFacts.order`. */
export const CHANNEL_MAP_TYPES = { fixed: 0x101, free: 0x102, paired: 0x103 } as const;

/** The kernel's numbers of the formats that are looked for. */
export const FORMAT_NUMBERS: Readonly<Record<string, number>> = {
  S8: 0,
  U8: 1,
  S16_LE: 2,
  S16_BE: 3,
  S24_LE: 6,
  S24_BE: 7,
  S32_LE: 10,
  S32_BE: 11,
  FLOAT_LE: 14,
  IEC958_SUBFRAME_LE: 18,
  S24_3LE: 32,
  S24_3BE: 33,
};
