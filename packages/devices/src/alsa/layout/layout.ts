// What a card can be, whoever knows it: its UCM files, the path and profile-set files, or the built-in rules.
// A layout holds knowledge. The card decides when each thing is done, and in which order. Control thread only.
import type { CardControl, Mixer, MixerSwitch, MixerVolume } from '@pipeloom/alsa-native';
import type { Available, ChannelPosition, Dict } from '@pipeloom/spa';

/** The card that a layout is asked for. The layout closes none of this. */
export interface CardAccess {
  readonly number: number;
  /** All that the device has, after rules. */
  readonly props: Dict;
  readonly control: CardControl;
  /** One for each name, such as `hw:0`. The card watches and refreshes it. */
  mixer(name: string): Mixer;
  /** Takes one sentence on why the card has or lacks something, for the log and for `pipeloom report`. */
  explain(reason: string): void;
}

/**
 * Undefined where the source has nothing for this card. Throws a `SystemError` if a PCM is there but cannot be looked
 * at now, as with EBUSY or EACCES, and the card then tries again. It makes nothing louder and opens no microphone.
 */
export type LayoutSource = (card: CardAccess) => CardLayout | undefined;

export interface CardLayout {
  /** Without `off` and `pro-audio`, which every card has. */
  readonly profiles: readonly CardProfile[];
  readonly ports: readonly CardPort[];
  /** Properties that the device gains. */
  readonly props?: Dict;
  /** Called with no port selected that the profile lacks. It begins with `off`. After a resume it goes by `off` again. */
  enter?(profile: CardProfile | 'off' | 'pro-audio'): void;
  /** No node of the card runs by then. */
  close?(): void;
}

export interface CardProfile {
  readonly name: string;
  readonly description: string;
  readonly priority: number;
  readonly mappings: readonly Mapping[];
  /** Replaces what the card derives from the ports. */
  availability?(): Available;
}

/** One PCM in one direction, with its channels. It becomes a node. Profiles share the object. */
export interface Mapping {
  /** The end of its node's name, such as `analog-stereo`. */
  readonly name: string;
  readonly description: string;
  readonly captures: boolean;
  /** The name of the PCM. */
  readonly path: string;
  readonly positions: readonly ChannelPosition[];
  readonly priority: number;
  /** The card's number for the PCM that `path` ends in, where that is known. */
  readonly pcm: number | undefined;
  /** Further properties of its node. */
  readonly props?: Dict;
}

/** A socket or a built-in speaker or microphone. It becomes a route. */
export interface CardPort {
  readonly name: string;
  readonly description: string;
  readonly captures: boolean;
  /** A `port.type`, such as `headphones`, `hdmi` or `spdif`. */
  readonly type: string;
  readonly priority: number;
  /** Further info of its route, such as `port.availability-group` and `device.icon_name`. */
  readonly info: Dict;
  /** The card's number for the PCM whose `ELD` control describes the screen at this port. */
  readonly eldDevice?: number | undefined;
  /** The mappings that can use it. */
  readonly paths: ReadonlyMap<Mapping, PortPath>;
  /** Reads its jacks. */
  availability(): Available;
}

/** The way through the mixer between one mapping and one port. */
export interface PortPath {
  /** Those that follow the user's volume, the one that is to do most of it first. The card skips what it cannot trust. */
  readonly volumes: readonly PathVolume[];
  /** Those that follow the user's mute. */
  readonly switches: readonly MixerSwitch[];
  /** Further switches that its sound passes, and that `select` sets. */
  readonly gates?: readonly Pick<MixerSwitch, 'name' | 'read'>[];
  /**
   * Shuts the other ports, and then sets all else on the way. Of `volumes` and `switches` it should touch none.
   * @param mayMove is asked before a volume is set, where there is a choice, and after switches have been shut
   */
  select(mayMove?: (volume: MixerVolume, step: number) => boolean): void;
  /** Called before another port of the mapping is selected, and before the mapping goes. */
  release?(): void;
}

export interface PathVolume {
  readonly volume: MixerVolume;
  /** The highest step that may be used. */
  readonly limit: number;
  /** For each of the volume's `channels`: the indexes of the mapping's `positions` that pass through it. */
  readonly feeds: readonly (readonly number[])[];
}
