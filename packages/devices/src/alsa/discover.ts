import { join } from 'node:path';
import { type Dict, dictOf } from '@pipeloom/spa';
import type { DiscoveryHost, Found, Listed, Lost } from '../seam/backend.js';
import { discoverFiles } from '../seam/discover-files.js';
import type { CardFinder } from './identity/card-finder.js';

/**
 * Each card has one control file.
 * @param common gives the properties that every card gets
 */
export function discover(
  { root, guard }: DiscoveryHost,
  common: () => Dict,
): AsyncIterable<Found | Lost | Listed> {
  let finder: CardFinder | undefined;
  return discoverFiles(guard, join(root, 'dev/snd'), async (files, lookAgain) => {
    const numbers = files.flatMap((file) => /^controlC(\d+)$/.exec(file)?.[1] ?? []).map(Number);
    if (numbers.length > 0)
      finder ??= new (await import('./identity/card-finder.js')).CardFinder(root, guard, lookAgain);
    const cards = finder?.find(numbers.sort((a, b) => a - b)) ?? [];
    return cards.map((card) => ({ ...card, props: dictOf(card.props, common()) }));
  });
}
