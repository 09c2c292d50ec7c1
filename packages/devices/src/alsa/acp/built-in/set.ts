// The PCMs that alsa-lib's card configurations name, for a machine without profile-set files.
import type { ChannelPosition } from '@pipeloom/spa';
import { LAYOUTS } from '../channels.js';
import { MAPPING_LABELS } from '../labels.js';
import type { MappingRules, PathName, ProfileSet } from '../rules.js';
import { INPUT_PATHS, OUTPUT_PATHS } from './paths.js';

const HDMI_OUTPUTS = 11;
const SURROUND_PRIORITIES = [[21, 13], [40, 12], [41, 13], [50, 12], [51, 13], [71, 12]] as const; // prettier-ignore

export function builtInSet(): ProfileSet {
  const analog = { outputPaths: named(OUTPUT_PATHS), inputPaths: named(INPUT_PATHS) };
  const surround = {
    outputPaths: named(OUTPUT_PATHS.filter((name) => !name.includes('headphones'))),
    inputPaths: named(['analog-input', 'analog-input-linein', 'analog-input-mic']),
  };
  const spdif = { outputPaths: named(['iec958-stereo-output']), inputPaths: named(['iec958-stereo-input']) };
  const anyChannels = { isFallback: true, hasExactChannels: false };
  return {
    hasAutoProfiles: true,
    mappings: [
      mapping('analog-stereo', 'front:%f', LAYOUTS.stereo, 15, analog),
      mapping('stereo-fallback', 'hw:%f', LAYOUTS.stereo, 1, { ...analog, isFallback: true }),
      mapping('mono-fallback', 'hw:%f', ['MONO'], 1, { ...analog, isFallback: true }),
      ...SURROUND_PRIORITIES.map(([size, priority]) =>
        mapping(
          `analog-surround-${size}`,
          `surround${size}:%f`,
          LAYOUTS[`surround-${size}`],
          priority,
          surround,
        ),
      ),
      mapping('iec958-stereo', 'iec958:%f', LAYOUTS.stereo, 5, spdif),
      ...Array.from({ length: HDMI_OUTPUTS }, (_, number) => hdmiMappings(number)).flat(),
      mapping('multichannel-output', 'hw:%f', LAYOUTS['surround-40'], 1, { ...anyChannels, outputPaths: [] }),
      mapping('multichannel-input', 'hw:%f', LAYOUTS['surround-40'], 1, { ...anyChannels, inputPaths: [] }),
    ],
    profiles: [],
    fixes: [],
  };
}

/** Stereo, 5.1 and 7.1 on one HDMI output. They are counted from 0. */
export function hdmiMappings(number: number): MappingRules[] {
  const [suffix, device, label, priority] = number
    ? [`-extra${number}`, `hdmi:%f,${number}`, `HDMI ${number + 1}`, 7]
    : ['', 'hdmi:%f', 'HDMI', 9];
  const sizes = [
    ['stereo', 'Stereo', LAYOUTS.stereo, priority],
    ['surround', 'Surround 5.1', LAYOUTS['surround-51'], priority - 1],
    ['surround71', 'Surround 7.1', LAYOUTS['surround-71'], priority - 1],
  ] as const;
  return sizes.map(([name, size, positions, rank]) =>
    mapping(`hdmi-${name}${suffix}`, device, positions, rank, {
      description: `Digital ${size} (${label})`,
      outputPaths: named([`hdmi-output-${number}`]),
    }),
  );
}

/** It serves the directions that `rest` has paths for. */
export function mapping(
  name: string,
  device: string,
  positions: readonly ChannelPosition[],
  priority: number,
  rest: Partial<MappingRules>,
): MappingRules {
  return {
    name,
    description: MAPPING_LABELS.get(name) ?? name,
    devices: [device],
    positions,
    priority,
    hasExactChannels: true,
    isFallback: false,
    outputPaths: undefined,
    inputPaths: undefined,
    ...rest,
  };
}

function named(names: readonly string[]): PathName[] {
  return names.map((name) => ({ name }));
}
