// LADSPA plugins as steps of a filter program. native/ladspa.cc is the other half.
import { existsSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import type { Address } from '@pipeloom/sys-native';
import { DspError } from '../error.js';
import { ladspaHost, type RawLadspaPort } from '../kernels.js';
import type { FilterBuilder } from './builder.js';

export interface LadspaPort {
  readonly name: string;
  readonly direction: 'input' | 'output';
  readonly type: 'audio' | 'float' | 'integer' | 'boolean';
  /** Of a control. */
  readonly initial: number;
  readonly min: number;
  readonly max: number;
}

export interface LadspaPlugin {
  readonly path: string;
  readonly label: string;
  readonly ports: readonly LadspaPort[];
}

const DEFAULT_PATH = '/usr/local/lib/ladspa:/usr/lib64/ladspa:/usr/lib/ladspa';

const Flag = { input: 1, audio: 8 } as const;
const Hint = { toggled: 4, perRate: 8, logarithmic: 0x10, integer: 0x20 } as const;

/** The hints give a default as one of five places in the range, or as one of these numbers. */
const FIXED_DEFAULTS = [0, 1, 100, 440];

function portOf({ name, flags, hints, ...range }: RawLadspaPort, rate: number): LadspaPort {
  const unit = hints & Hint.perRate ? rate : 1;
  const [lower, upper] = [range.lower * unit, range.upper * unit];
  const choice = (hints >> 6) & 15;
  const share = choice === 0 ? 0.5 : (choice - 1) / 4;
  const geometric = hints & Hint.logarithmic && choice !== 0 && lower > 0;
  const placed = geometric ? lower * (upper / lower) ** share : lower + (upper - lower) * share;
  const initial = FIXED_DEFAULTS[choice - 8] ?? placed;
  const control = hints & Hint.toggled ? 'boolean' : hints & Hint.integer ? 'integer' : 'float';
  return {
    name,
    direction: flags & Flag.input ? 'input' : 'output',
    type: flags & Flag.audio ? 'audio' : control,
    initial: control === 'integer' ? Math.round(initial) : initial,
    min: lower,
    max: upper,
  };
}

function explained<T>(action: () => T, label: string): T {
  try {
    return action();
  } catch (error) {
    throw new DspError('EINVAL', `cannot load the LADSPA plugin ${label}: ${(error as Error).message}`);
  }
}

/**
 * @param plugin a full path, or the name of a library in `LADSPA_PATH` without its `.so`
 * @param rate in Hz. The ranges of some controls depend on it.
 */
export function findLadspaPlugin(plugin: string, label: string, rate: number): LadspaPlugin {
  const folders = process.env.LADSPA_PATH ?? DEFAULT_PATH;
  const candidates = isAbsolute(plugin)
    ? [plugin]
    : folders.split(':').map((folder) => join(folder, `${plugin}.so`));
  const path = candidates.find((candidate) => existsSync(candidate));
  if (path === undefined) {
    const where = isAbsolute(plugin) ? '' : ` in ${folders} (set LADSPA_PATH to look elsewhere)`;
    throw new DspError('ENOENT', `there is no LADSPA plugin "${plugin}"${where}`);
  }
  return {
    path,
    label,
    ports: explained(() => ladspaHost.describe(path, label), label).map((port) => portOf(port, rate)),
  };
}

/** @param addresses a buffer or a control for each port. No output may share a buffer with an input. */
export function addLadspa(builder: FilterBuilder, plugin: LadspaPlugin, addresses: readonly Address[]): void {
  const glides = addresses.flatMap((address, index) =>
    builder.glide(address, plugin.ports[index]?.type === 'float' ? builder.glideFrames : 0),
  );
  // Two pointers come first.
  const state = builder.words([0, 0, 0, 0, builder.words(glides)]);
  explained(() => ladspaHost.open(plugin.path, plugin.label, builder.rate, state), plugin.label);
  builder.addStep('ladspa', state, () => ladspaHost.close(state));
}
