// Which of the controls on a path carry the user's volume and mute, and what becomes of the others.
import type { MixerSwitch, SimpleId } from '@pipeloom/alsa-native';
import type { CardPort, Mapping, PathVolume, PortPath } from '../../layout/layout.js';
import { isShut } from '../mixer-notes.js';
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
  readonly explain: (reason: string, isWarning?: boolean) => void;
}

export interface PathControls {
  readonly chain: VolumeChain;
  readonly switches: readonly MixerSwitch[];
  /** Lets sound through the rest, or says what does not. It comes after `select`. */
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
  const isUsable = (id: SimpleId, kind: string, flaw: string | undefined): boolean => {
    if (flaw) use.explain(`the ${kind} ${id.name} is left alone: ${flaw}`);
    return !flaw;
  };

  const volumes = path.volumes.filter((each) =>
    isUsable(each.volume, 'volume', volumeFlaw(use, each, captures)),
  );
  const all = volumes.map((each): Link => ({ ...each, scale: scaleOf(each, captures, use.ignoresDecibels) }));
  const free = use.isSoft ? [] : all.filter(({ volume }) => !isShared(volume));
  const links = free[0]?.scale.hasDecibels ? free.filter(({ scale }) => scale.hasDecibels) : free.slice(0, 1);
  const usable = path.switches.filter((each) =>
    isUsable(each, 'switch', userFlaw(use, each, 'Switch', captures)),
  );
  const switches = use.isSoft ? [] : usable.filter((each) => !isShared(each));
  for (const { name } of [...volumes.map(({ volume }) => volume), ...usable].filter(isShared))
    use.explain(`${name} serves several nodes at once, so it stays open and software does its work`);

  return {
    chain: new VolumeChain(links, positions.length),
    switches,
    openRest() {
      for (const link of use.isSoft ? [] : all.filter((each) => !links.includes(each))) {
        const { volume, scale } = link;
        const needsOpening =
          (isOwn(volume) || isShared(volume)) && volume.read().every((step) => step === volume.min);
        if (needsOpening || scale.hasDecibels) volume.write([neutralStep(link)]);
      }
      for (const each of usable)
        if (!switches.includes(each) && (isShared(each) || isOwn(each))) each.write(true);
      const left = path.volumes
        .filter((each) => use.isSoft || !volumes.includes(each))
        .map(({ volume }) => volume);
      const shut = [
        ...left.filter((each) => !userFlaw(use, each, 'Volume', captures) && isShut(each)),
        ...usable.filter((each) => !switches.includes(each) && !each.read()),
      ];
      for (const { name } of shut)
        use.explain(`${name} is shut and is left to you, so open it with a program such as alsamixer`, true);
    },
  };
}

/** Whether a volume keeps what the user has set in the mixer, as no port steers it or sets it to 0 dB. */
export function isSpared(use: MixerUse, each: PathVolume, captures: boolean, isFirst: boolean): boolean {
  if (userFlaw(use, each.volume, 'Volume', captures)) return false;
  if (use.isSoft || volumeFlaw(use, each, captures)) return true;
  return !isFirst && !scaleOf(each, captures, use.ignoresDecibels).hasDecibels;
}

function volumeFlaw(use: MixerUse, each: PathVolume, captures: boolean): string | undefined {
  const isTrusted = use.ignoresDecibels && each.limit > each.volume.min;
  return userFlaw(use, each.volume, 'Volume', captures) ?? (isTrusted ? undefined : flawOf(each));
}

function userFlaw(use: MixerUse, id: SimpleId, kind: string, captures: boolean): string | undefined {
  const names = [`${id.name} ${kind}`, `${id.name} ${captures ? 'Capture' : 'Playback'} ${kind}`];
  const isUser = use.userElements.some((each) => each.index === id.index && names.includes(each.name));
  return isUser ? 'a program has added it, and the samples do not pass through it' : undefined;
}

export function has({ volumes, switches }: PortPath, { name, index }: SimpleId): boolean {
  return [...volumes.map(({ volume }) => volume), ...switches].some(
    (id) => id.name === name && id.index === index,
  );
}

/** The highest that is not above 0 dB. */
function neutralStep(path: PathVolume): number {
  return scaleOf(path, true, false).stepFor(1);
}
