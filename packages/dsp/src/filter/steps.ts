// The simple steps of a filter program. Their state is laid out as in native/kernels/filters.h.
import { MAX_CHANNELS } from '@pipeloom/spa';
import { type Address, arena } from '@pipeloom/sys-native';
import { DspError } from '../error.js';
import type { Biquad } from './biquad-design.js';
import type { FilterBuilder } from './builder.js';
import type { FilterPatch } from './plan.js';

/** The buffers of a step with one channel. They may be the same. */
export interface Ends {
  readonly input: Address;
  readonly output: Address;
}

/** Byte offsets in a section. */
const Section = { goal: 40, left: 80, history: 88, size: 120 } as const;

/**
 * Adds one or more biquads in a row.
 * @returns a function that gives the patch which moves one of them to new coefficients
 */
export function addBiquads(
  builder: FilterBuilder,
  { input, output }: Ends,
  sections: readonly Biquad[],
): (index: number, goal: Biquad) => FilterPatch {
  const first = builder.memory.take(Section.size * sections.length);
  sections.forEach((section, index) => {
    const address = first + index * Section.size;
    arena.f64.set([...section, ...section], address >> 3);
    builder.echo(address + Section.history, Section.size - Section.history);
  });
  builder.addStep('biquads', builder.words([input, output, sections.length, first]));
  return (index, goal) => {
    const buffer = new ArrayBuffer(Section.history - Section.goal);
    new Float64Array(buffer).set(goal);
    new Int32Array(buffer, Section.left - Section.goal).set([builder.glideFrames]);
    return { address: (first + index * Section.size + Section.goal) | 0, bytes: new Uint8Array(buffer) };
  };
}

/** Adds a weighted sum. Each `gain` is a control, and `output` is none of the inputs. */
export function addMixer(
  builder: FilterBuilder,
  inputs: readonly { readonly samples: Address; readonly gain: Address }[],
  output: Address,
): void {
  if (inputs.length > MAX_CHANNELS)
    throw new DspError('EINVAL', `a mixer has at most ${MAX_CHANNELS} inputs`);
  const table = builder.words(inputs.flatMap(({ samples, gain }) => [samples, ...builder.glide(gain)]));
  builder.addStep('mixer', builder.words([output, inputs.length, table]));
}

/** About six minutes at 48 kHz. */
const MAX_DELAY_FRAMES = 2 ** 24;

/** Adds a delay by whole frames. `seconds` is a control. */
export function addDelay(
  builder: FilterBuilder,
  { input, output }: Ends,
  seconds: Address,
  maxSeconds: number,
): void {
  const { rate } = builder;
  const longest = Math.ceil(maxSeconds * rate);
  if (!(longest >= 0 && longest <= MAX_DELAY_FRAMES)) {
    throw new DspError('EINVAL', `a delay of ${maxSeconds} s is out of range`);
  }
  const size = 2 ** Math.ceil(Math.log2(longest + builder.maxFrames));
  const current = Math.max(0, Math.min(Math.round((arena.f32[seconds >> 2] ?? 0) * rate), longest));
  const fixed = [input, output, seconds, rate, longest, builder.history(size), size - 1, builder.glideFrames];
  builder.addStep('delay', builder.words([...fixed, 0, current, current, 0]));
}
