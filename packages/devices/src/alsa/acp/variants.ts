// A path gives a port for each way to set its selectors.
import type { Selector, Setting } from './fit-element.js';
import { OPTION_LABELS, ordinalsOf } from './labels.js';

/** Their number grows as a product, and no list of ports should. */
export const MAX_VARIANTS = 64;

export interface Variant {
  /** What it adds to the path's name, description and priority. */
  readonly name: string;
  readonly description: string;
  readonly priority: number;
  readonly settings: readonly Setting[];
}

/** At least one, and one more than `MAX_VARIANTS` at most. */
export function variantsOf(selectors: readonly Selector[]): Variant[] {
  const choices = selectors.map(choicesOf);
  let combinations: Variant[][] = [[]];
  for (const options of choices)
    combinations = combinations
      .flatMap((chosen) => options.map((option) => [...chosen, option]))
      .slice(0, MAX_VARIANTS + 1);
  if (combinations.length < 2) {
    // As on PipeWire, one selector without any of its options leaves a single port. What is not in doubt is still set.
    const settings = choices.flatMap(([only, other]) => (only && !other ? only.settings : []));
    return [{ name: '', description: '', priority: 0, settings }];
  }
  return combinations.map((chosen) => ({
    name: `;${chosen.map(({ name }) => name).join('+')}`,
    description: chosen.map(({ description }) => ` / ${description}`).join(''),
    priority: Math.max(...chosen.map(({ priority }) => priority)),
    settings: chosen.flatMap(({ settings }) => settings),
  }));
}

function choicesOf({ options }: Selector): Variant[] {
  const ordinals = ordinalsOf(options.map(({ rule }) => rule.name));
  return options.map(({ rule: { name, priority }, setting }, at) => {
    const [ordinal, description] = [ordinals[at], OPTION_LABELS.get(name) ?? name];
    return {
      name: ordinal ? `${name}-${ordinal}` : name,
      description: ordinal ? `${description} ${ordinal}` : description,
      priority,
      settings: [setting],
    };
  });
}
