// What path and profile-set files say, as plain data. The built-in rules have the same shape.
import type { SimpleId } from '@pipeloom/alsa-native';
import type { Available, ChannelPosition, Dict, SourcePosition } from '@pipeloom/spa';

/** What a mixer element can have. */
export type Part = 'switch' | 'volume' | 'enumeration';

/** What a path asks of an element, an option or a jack. The last two know only `any`. */
export interface Demands {
  readonly required?: Part | 'any' | undefined;
  /** Of all that have this, the card needs one. */
  readonly requiredAny?: Part | 'any' | undefined;
  readonly requiredAbsent?: Part | 'any' | undefined;
}

/** The positions that pass through one channel of a volume. */
export type Mask = readonly ChannelPosition[];

export interface ElementRule extends SimpleId, Demands {
  /** `mute` follows the user's mute, and `select` makes a port of each option. */
  readonly switch?: 'mute' | 'off' | 'on' | 'select' | undefined;
  /** `merge` follows the user's volume, `off` is the lowest step, and `zero` is 0 dB. */
  readonly volume?: 'merge' | 'off' | 'zero' | number | undefined;
  readonly enumeration?: 'select' | undefined;
  /** The highest step. */
  readonly limit?: number | undefined;
  /** The side of the element, where it is not that of the PCM. */
  readonly captures?: boolean | undefined;
  readonly triesOtherSide?: boolean | undefined;
  /** One list for each number of channels that the volume may have, told apart by their lengths. */
  readonly maps?: readonly (readonly Mask[])[] | undefined;
  readonly options?: readonly OptionRule[] | undefined;
}

export interface OptionRule extends Demands {
  /** An item of the enumeration, or `on` or `off`. */
  readonly item: string;
  /** Its part of a port's name. */
  readonly name: string;
  readonly priority: number;
}

/** The name is without ` Jack`. */
export interface JackRule extends SimpleId, Demands {
  readonly plugged: Available;
  readonly unplugged: Available;
  /** The name goes on with `,pcm=N`. */
  readonly hasPcmInName?: boolean | undefined;
}

export interface PathRules {
  readonly name: string;
  readonly description: string;
  readonly type: string;
  readonly priority: number;
  /** `auto` is the PCM of the mapping. */
  readonly eldDevice?: number | 'auto' | undefined;
  readonly props: Dict;
  readonly elements: readonly ElementRule[];
  readonly jacks: readonly JackRule[];
}

/** A path by its name, with the place that asks for it. Built-in rules have no place. */
export interface PathName {
  readonly name: string;
  readonly position?: SourcePosition;
}

export interface MappingRules {
  readonly name: string;
  readonly description: string;
  /** Names of PCMs, with `%f` for the card. The first that works is used. */
  readonly devices: readonly string[];
  readonly positions: readonly ChannelPosition[];
  readonly priority: number;
  /** Otherwise the nearest number of channels will do. */
  readonly hasExactChannels: boolean;
  readonly isFallback: boolean;
  readonly roles?: string | undefined;
  /** Undefined for a direction that it does not serve. */
  readonly outputPaths: readonly (PathName | PathRules)[] | undefined;
  readonly inputPaths: readonly (PathName | PathRules)[] | undefined;
}

export interface ProfileRules {
  readonly name: string;
  readonly description: string | undefined;
  readonly priority: number;
  readonly outputs: readonly MappingRules[];
  readonly inputs: readonly MappingRules[];
  readonly skipsProbe: boolean;
  readonly isFallback: boolean;
}

/** A scale in place of the driver's. The points rise, and there is at least one. */
export interface DecibelFix extends SimpleId {
  readonly points: readonly { readonly step: number; readonly decibels: number }[];
}

export interface ProfileSet {
  /** Each output is also offered with each input. */
  readonly hasAutoProfiles: boolean;
  readonly mappings: readonly MappingRules[];
  readonly profiles: readonly ProfileRules[];
  readonly fixes: readonly DecibelFix[];
}

/** Where the reasons go. */
export interface Voice {
  explain(reason: string): void;
  /** For what the user should put right. */
  warn(problem: string): void;
}

/** As amixer writes it, without an index of 0. */
export function labelOf({ name, index }: SimpleId): string {
  return index === 0 ? name : `${name},${index}`;
}
