// Tells what the mixer does to a sound where the card does not set it, so that no silence is without a reason.
import type { MixerVolume } from '@pipeloom/alsa-native';
import { codeOf } from '@pipeloom/sys-native';
import type { CardPort, Mapping, PortPath } from '../layout/layout.js';

export interface MixerNote {
  readonly text: string;
  /** Whether it is an output that none of its sockets lets through. */
  readonly isSilent: boolean;
}

/** The lowest step of a volume with less range than this, such as a boost, is far from silence. */
const SILENT_DECIBELS = -40;

export function isShut(volume: MixerVolume): boolean {
  const { min, max } = volume;
  const isLowest = min < max && volume.read().every((step) => step === min);
  return isLowest && (volume.decibelsOf(min) ?? -Infinity) <= SILENT_DECIBELS;
}

/** For each of these nodes that has no port, and so passes the mixer as the ports of other profiles have left it. */
export function notesOnPortless(mappings: readonly Mapping[], ports: readonly CardPort[]): MixerNote[] {
  try {
    return mappings
      .filter((each) => !ports.some(({ paths }) => paths.has(each)))
      .map((each) => noteOn(each, ports));
  } catch (error) {
    // The mixer cannot be read, as when the card has just gone.
    if (codeOf(error) === undefined) throw error;
    return [];
  }
}

function noteOn({ name, pcm, captures }: Mapping, ports: readonly CardPort[]): MixerNote {
  const ways = ports.flatMap(({ description, paths }) => {
    const [, path] = [...paths].find(([each]) => each.captures === captures && each.pcm === pcm) ?? [];
    return path ? { description, ...hindrancesOn(path) } : [];
  });
  const details = ways.map(({ description, all }) =>
    all.length > 0 ? `; for ${description}, ${all.join(', ')}` : '',
  );
  return {
    text: `${name} has no port, so only a program such as alsamixer sets its mixer${details.join('')}`,
    isSilent: !captures && ways.length > 0 && ways.every(({ isSilent }) => isSilent),
  };
}

function hindrancesOn({ volumes, switches, gates = [] }: PortPath): { all: string[]; isSilent: boolean } {
  const off = [...switches, ...gates].filter((each) => !each.read()).map(({ name }) => `${name} is off`);
  const lowered = volumes.flatMap(({ volume }) => {
    const step = Math.max(...volume.read());
    const decibels = volume.decibelsOf(step);
    if (step === volume.max || decibels === 0) return [];
    return `${volume.name} is at ${Number.isFinite(decibels) ? `${String(decibels)} dB` : `step ${step} of ${volume.max}`}`;
  });
  return {
    all: [...off, ...lowered],
    isSilent: off.length > 0 || volumes.some(({ volume }) => isShut(volume)),
  };
}
