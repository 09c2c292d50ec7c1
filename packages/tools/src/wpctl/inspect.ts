import type { Global, GraphView } from '@pipeloom/client';
import { dictInt } from '@pipeloom/spa';
import { sortedEntries } from '../describe/words.js';
import { TREE } from './tree.js';

export interface InspectOptions {
  /** Show the objects whose ids are in its properties. */
  readonly referenced?: boolean | undefined;
  /** Show the objects that have its id in theirs. */
  readonly associated?: boolean | undefined;
}

const REFERENCE = /^((client|device|link|node)\.id|link\.(in|out)put\.(node|port))$/;

/** A star marks the properties that the registry tells. */
export function inspectLines(view: GraphView, object: Global, options: InspectOptions): string[] {
  const nested = (other: Global | undefined): string[] =>
    other
      ? inspectLines(view, other, {}).map(
          (line, index) => TREE.empty + (index === 0 ? TREE.branch : TREE.line) + line,
        )
      : [];
  const lines = [`id ${object.id}, type ${object.type}`];
  for (const [key, value] of sortedEntries(object.props)) {
    if (key === 'object.id') continue;
    lines.push(`  ${object.globalProps.has(key) ? '*' : ' '} ${key} = "${value}"`);
    if (options.referenced && REFERENCE.test(key))
      lines.push(...nested(view.get(dictInt(object.props, key))));
  }
  const key = `${object.kind.toLowerCase()}.id`;
  if (!options.associated || !REFERENCE.test(key)) return lines;
  return [
    ...lines,
    'associated objects:',
    ...view
      .all()
      .filter(({ info, props }) => info && dictInt(props, key) === object.id)
      .flatMap(nested),
  ];
}
