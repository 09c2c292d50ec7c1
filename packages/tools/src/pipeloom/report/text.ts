// Writes SPA-JSON, the syntax of the config files, so that both people and programs can read a report.
import { printable } from '../../cli/text.js';

/** A member that is undefined is left out. */
export type Tree =
  string | number | boolean | undefined | Line | readonly Tree[] | { readonly [key: string]: Tree };

/** A value that stays on one line, with a comment after it. */
export class Line {
  readonly value: Tree;
  readonly remark: string | undefined;

  constructor(value: Tree, remark?: string) {
    this.value = value;
    this.remark = remark;
  }
}

export function textOf(members: Readonly<Record<string, Tree>>): string {
  return `${partsOf(members, '').join('\n')}\n`;
}

/** @param indent undefined within one line */
function format(tree: Tree, indent: string | undefined): string {
  if (tree instanceof Line)
    return format(tree.value, undefined) + (tree.remark ? `  # ${printable(tree.remark)}` : '');
  if (typeof tree !== 'object') return printable(JSON.stringify(tree));
  const isFlat = indent === undefined || (isList(tree) && tree.every((item) => typeof item === 'number'));
  const inner = isFlat ? undefined : `${indent}  `;
  const [open, close] = isList(tree) ? ['[', ']'] : ['{', '}'];
  const parts = partsOf(tree, inner);
  if (isFlat || parts.length === 0) return [open, ...parts, close].join(' ');
  return [open, ...parts.map((part) => `${inner}${part}`), `${indent}${close}`].join('\n');
}

function partsOf(
  tree: readonly Tree[] | Readonly<Record<string, Tree>>,
  indent: string | undefined,
): string[] {
  if (isList(tree)) return tree.map((item) => format(item, indent));
  return Object.entries(tree).flatMap(([key, value]) =>
    value === undefined ? [] : `${key} = ${format(value, indent)}`,
  );
}

function isList(tree: Tree): tree is readonly Tree[] {
  return Array.isArray(tree);
}
