// Takes both sides through a card's script.
import { until } from '@pipeloom/testkit';
import type { CardModel } from '../mock-card/index.js';
import { DELIBERATE, type Difference } from './deliberate.js';
import { scriptFor } from './script.js';
import type { Side } from './side.js';
import type { View } from './view.js';

export interface Verdict {
  /** Each once, with the step after which it first showed. */
  readonly unexplained: string[];
  /** The names of the deliberate differences that showed. */
  readonly deliberate: Set<string>;
}

export async function compare(ours: Side, theirs: Side, card: string, model: CardModel): Promise<Verdict> {
  const verdict: Verdict = { unexplained: [], deliberate: new Set() };
  const told = new Set<string>();
  const steps = ['the start'];
  const differences = ([our, their]: readonly [View, View]): Difference[] =>
    [...new Set([...their.facts.keys(), ...our.facts.keys()])]
      .map((fact) => ({
        card,
        model,
        steps,
        fact,
        ours: our.facts.get(fact),
        theirs: their.facts.get(fact),
        our,
        their,
      }))
      .filter((each) => each.ours !== each.theirs);
  const excuseFor = (difference: Difference) => DELIBERATE.find((each) => each.covers(difference));

  async function judge(): Promise<[View, View]> {
    let views = await Promise.all([ours.view(), theirs.view()]);
    const agree = () => differences(views).every(excuseFor);
    // A server at rest may still wait for a timer. If time runs out, the differences say more than the error.
    if (!agree() && told.size === 0)
      await until('both to agree', async () => {
        views = await Promise.all([ours.view(), theirs.view()]);
        return agree();
      }).catch(() => undefined);
    for (const difference of differences(views)) {
      const excuse = excuseFor(difference);
      const text = `${difference.fact} is ${difference.ours}, and on PipeWire ${difference.theirs}`;
      if (excuse) verdict.deliberate.add(excuse.name);
      else if (!told.has(text) && told.add(text)) verdict.unexplained.push(`after ${steps.at(-1)}: ${text}`);
    }
    return views;
  }

  let views = await judge();
  for (const step of scriptFor(model, () => views[1])) {
    steps.push(step.name);
    const results = await Promise.allSettled([step.run(ours, views[0]), step.run(theirs, views[1])]);
    const failures = results.flatMap((each) => (each.status === 'rejected' ? String(each.reason) : []));
    verdict.unexplained.push(...failures.map((failure) => `cannot ${step.name}: ${failure}`));
    if (failures.length > 0) break;
    views = await judge();
  }
  return verdict;
}
