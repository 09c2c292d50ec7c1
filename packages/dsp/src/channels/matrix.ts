// How much of each input channel goes to each output channel.
import type { ChannelPosition } from '@pipeloom/spa';
import type { MixOptions } from './options.js';
import { CENTRE, DOWNMIX, FRONT, type Group, LFE, MONO, UPMIX } from './substitutes.js';

type Layout = readonly ChannelPosition[];

/** A row for each output channel, with a gain for each input channel. */
export type Matrix = number[][];

export function channelMatrix(from: Layout, to: Layout, options: MixOptions): Matrix {
  const build = (gain: (input: number, output: number) => number | boolean): Matrix =>
    to.map((_, output) => from.map((_, input) => Number(gain(input, output))));

  if (options.disable || from.join() === to.join()) return build((input, output) => input === output);
  if (isReordering(from, to)) return build((input, output) => from[input] === to[output]);
  if (!isPositioned(from) || !isPositioned(to)) {
    if (from.length === 1 || to.length === 1) return build(() => 1 / from.length);
    return build((input, output) => input === output);
  }
  const matrix = build((input, output) => from[input] === to[output]);
  const fed = downmix(matrix, from, to, options);
  upmix(matrix, from, to, options, fed);
  return options.normalize || fed.has(MONO) ? normalized(matrix) : matrix;
}

function isReordering(from: Layout, to: Layout): boolean {
  return (
    from.length === to.length && new Set(to).size === to.length && to.every((name) => from.includes(name))
  );
}

function isPositioned(layout: Layout): boolean {
  if (layout.length > 1 && layout.includes('MONO')) return false;
  return layout.some((name) => name !== 'UNK' && name !== 'NA' && !name.startsWith('AUX'));
}

function hasAny(layout: Layout, group: Group): boolean {
  return group.some((name) => layout.includes(name));
}

/** Left goes to left and right to right. A single speaker feeds both of a pair, or is fed by both. */
function forEachPath(
  [from, source]: [Layout, Group],
  [to, target]: [Layout, Group],
  visit: (input: number, output: number) => void,
): void {
  to.forEach((outputName, output) => {
    from.forEach((inputName, input) => {
      const [a, b] = [source.indexOf(inputName), target.indexOf(outputName)];
      if (a >= 0 && b >= 0 && (a === b || source.length !== target.length)) visit(input, output);
    });
  });
}

/** Finds a place for each input that the output lacks, and returns the groups that got them. */
function downmix(matrix: Matrix, from: Layout, to: Layout, options: MixOptions): Set<Group> {
  const fed = new Set<Group>();
  for (const [source, substitutes] of DOWNMIX) {
    if (source === LFE && !options.mixLfe) continue;
    const substitute = substitutes.find(([target]) => hasAny(to, target));
    if (!substitute || !source.some((name) => from.includes(name) && !to.includes(name))) continue;
    const [target, gain, sharedGain = gain] = substitute;
    forEachPath([from, source], [to, target], (input, output) => {
      matrix[output]?.splice(input, 1, hasAny(from, target) ? sharedGain : gain);
    });
    fed.add(target);
  }
  return fed;
}

/** Feeds the outputs that are still silent, as far as the options ask for it. */
function upmix(matrix: Matrix, from: Layout, to: Layout, options: MixOptions, fed: Set<Group>): void {
  for (const [target, substitutes] of UPMIX) {
    if (fed.has(target) || hasAny(from, target) || !wantsUpmix(target, options)) continue;
    const substitute = substitutes.find(([source]) => source.every((name) => from.includes(name)));
    if (!substitute) continue;
    const [source, gain] = substitute;
    // Ambience is the difference between left and right, which a single channel does not have.
    if (options.upmix === 'psd' && source.length === 1 && ![FRONT, CENTRE, LFE].includes(target)) continue;
    forEachPath([from, source], [to, target], (input, output) => matrix[output]?.splice(input, 1, gain));
  }
}

function wantsUpmix(target: Group, options: MixOptions): boolean {
  if (target === CENTRE) return options.centreCutoff > 0;
  if (target === LFE) return options.lfeCutoff > 0;
  return options.upmix !== 'none';
}

function normalized(matrix: Matrix): Matrix {
  const loudest = Math.max(1, ...matrix.map((row) => row.reduce((sum, gain) => sum + Math.abs(gain), 0)));
  return matrix.map((row) => row.map((gain) => gain / loudest));
}
