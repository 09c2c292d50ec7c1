// Sets up the partitioned convolver of native/kernels/convolver.h.
import { type Address, arena } from '@pipeloom/sys-native';
import { kernels } from '../kernels.js';
import type { FilterBuilder } from './builder.js';
import type { Ends } from './steps.js';

/** The lengths of the partitions. They change the cost and not the result, and are rounded to powers of two. */
export interface Partitions {
  /** For the start of the impulse response. */
  readonly block?: number | undefined;
  /** For the rest. Longer ones cost less in all, and more in the cycle in which one ends. */
  readonly tail?: number | undefined;
}

function powerOfTwo(value: number, least: number, most: number): number {
  return 2 ** Math.ceil(Math.log2(Math.max(least, Math.min(value, most))));
}

/** The roots that native/kernels/fft.h describes. */
function fftRoots(size: number): Float32Array {
  const roots = new Float32Array(2 * size);
  const angles = [0, Math.PI / 4];
  for (let split = 1; split < size; split++) {
    const angle = angles[split] ?? 0;
    roots[split] = Math.cos(angle);
    roots[size + split] = Math.sin(angle);
    angles.push(angle / 2, (angle + Math.PI) / 2);
  }
  return roots;
}

/** The words of a stage that applies `taps`, one block late. */
function stageWords(builder: FilterBuilder, taps: Float32Array, size: number): number[] {
  const partitions = Math.ceil(taps.length / size);
  const roots = builder.floats(fftRoots(size));
  const responses = builder.memory.take(8 * size * partitions);
  for (let index = 0; index < partitions; index++) {
    const spectrum: Address = responses + 8 * size * index;
    const scaled = taps.subarray(index * size, (index + 1) * size).map((tap) => tap / size);
    arena.f32.set(scaled, spectrum >> 2);
    kernels.transform(spectrum, roots, size);
  }
  const past = [2 * size * partitions, 2 * size, 2 * size, size].map((count) => builder.history(count));
  return [size, partitions, roots, responses, ...past, 0, 0, 0];
}

/** Adds a convolution with `impulse`. It adds no delay of its own. */
export function addConvolver(
  builder: FilterBuilder,
  { input, output }: Ends,
  impulse: Float32Array,
  partitions: Partitions = {},
): void {
  const block = powerOfTwo(partitions.block ?? 128, 64, 256);
  const tail = powerOfTwo(partitions.tail ?? 4096, block, 32768);
  const stages = [
    { taps: impulse.subarray(block, tail), size: block },
    { taps: impulse.subarray(tail), size: tail },
  ].filter(({ taps }) => taps.length > 0);
  const head = impulse.subarray(0, block);
  const table = builder.words(stages.flatMap(({ taps, size }) => stageWords(builder, taps, size)));
  const direct = [block, head.length, builder.floats(head), builder.history(2 * block)];
  builder.addStep('convolver', builder.words([input, output, ...direct, stages.length, table]));
}

/** A filter that shifts every frequency by a quarter of its period, and delays by half its length. */
export function hilbertImpulse(length: number): Float32Array {
  const half = length >> 1;
  return Float32Array.from({ length }, (_, index) => {
    const distance = half - index;
    if (distance % 2 === 0 || Math.abs(distance) >= half) return 0;
    return (2 / (Math.PI * distance)) * (0.54 + 0.46 * Math.cos((Math.PI * distance) / half));
  });
}
