// Which of the controls on a path carry the user's volume and mute, and what becomes of the others.
import type { MixerSwitch, SimpleId } from '@pipeloom/alsa-native';
import type { CardPort, Mapping, PathVolume, PortPath } from '../../layout/layout.js';
import { type Link, VolumeChain } from './chain.js';
import { flawOf, scaleOf } from './scale.js';

export interface MixerUse {
  readonly ports: readonly CardPort[];
  readonly userElements: readonly SimpleId[];
  /** Software does all of the volume and the mute. */
  readonly isSoft: boolean;
  readonly ignoresDecibels: boolean;
  /** False if `select` and `release` are not to be called. */
  readonly selectsPaths: boolean;
  readonly explain: (reason: string) => void;
}

export interface PathControls {
  readonly chain: VolumeChain;
  readonly switches: readonly MixerSwitch[];
  /** Lets sound through the rest. It comes after `select`. */
  openRest(): void;
}

/** @param mappings all of the profile */
export function controlsOf(
  use: MixerUse,
  path: PortPath,
  mapping: Mapping,
  mappings: readonly Mapping[],
): PathControls {
  const { captures, positions } = mapping;
  const pathsOf = (each: Mapping): PortPath[] => use.ports.flatMap(({ paths }) => paths.get(each) ?? []);
  const neighbours = mappings
    .filter((each) => each !== mapping && each.captures === captures)
    .flatMap(pathsOf);
  // Two nodes with a volume each cannot both steer one control.
  const isShared = (id: SimpleId): boolean => !use.isSoft && neighbours.some((other) => has(other, id));
  // The mapping's other ports shut such a control, and nobody else would open it again.
  const isOwn = (id: SimpleId): boolean =>
    use.selectsPaths && pathsOf(mapping).some((other) => !has(other, id));
  const isUsable = (id: SimpleId, kind: string, flaw?: string): boolean => {
    const names = [`${id.name} ${kind}`, `${id.name} ${captures ? 'Capture' : 'Playback'} ${kind}`];
    const isUser = use.userElements.some((each) => each.index === id.index && names.includes(each.name));
    const reason = isUser ? 'a program has added it, and the samples do not pass through it' : flaw;
    if (reason) use.explain(`the ${kind.toLowerCase()} ${id.name} is left alone: ${reason}`);
    return !reason;
  };

  const volumes = path.volumes.filter((each) =>
    isUsable(
      each.volume,
      'Volume',
      use.ignoresDecibels && each.limit > each.volume.min ? undefined : flawOf(each),
    ),
  );
  const all = volumes.map((each): Link => ({ ...each, scale: scaleOf(each, captures, use.ignoresDecibels) }));
  const free = use.isSoft ? [] : all.filter(({ volume }) => !isShared(volume));
  const links = free[0]?.scale.hasDecibels ? free.filter(({ scale }) => scale.hasDecibels) : free.slice(0, 1);
  const usable = path.switches.filter((each) => isUsable(each, 'Switch'));
  const switches = use.isSoft ? [] : usable.filter((each) => !isShared(each));
  for (const { name } of [...volumes.map(({ volume }) => volume), ...usable].filter(isShared))
    use.explain(`${name} serves several nodes at once, so it stays open and software does its work`);

  return {
    chain: new VolumeChain(links, positions.length),
    switches,
    openRest() {
      for (const link of all.filter((each) => !links.includes(each))) {
        const { volume, scale } = link;
        const isShut =
          (isOwn(volume) || isShared(volume)) && volume.read().every((step) => step === volume.min);
        if (isShut || (!use.isSoft && scale.hasDecibels)) volume.write([neutralStep(link)]);
      }
      for (const each of usable)
        if (!switches.includes(each) && (isShared(each) || isOwn(each))) each.write(true);
    },
  };
}

function has({ volumes, switches }: PortPath, { name, index }: SimpleId): boolean {
  return [...volumes.map(({ volume }) => volume), ...switches].some(
    (id) => id.name === name && id.index === index,
  );
}

/** The highest that is not above 0 dB. */
function neutralStep(path: PathVolume): number {
  return scaleOf(path, true, false).stepFor(1);
}
