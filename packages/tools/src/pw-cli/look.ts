// The commands that list and describe objects.
import type { Global, GraphView } from '@pipeloom/client';
import { ParamInfoFlag } from '@pipeloom/spa';
import { printLines } from '../cli/text.js';
import {
  fixedLines,
  identityLines,
  linkStateLine,
  nodeLines,
  propertyLines,
  propertyRows,
} from '../describe/info-text.js';
import { matcher } from '../describe/match.js';
import { indented, podLines } from '../describe/pod-text.js';
import { paramName } from '../describe/type-names.js';
import type { Command } from './session.js';

const starred = (line: string): string => `*${line}`;

function listLines({ id, type, version, globalProps }: Global, prefix = ''): string[] {
  return [
    `${prefix}\tid ${id}, type ${type}/${version}`,
    ...propertyRows(globalProps).map((row) => ` ${row}`),
  ];
}

function infoLines(object: Global): string[] {
  const { kind, info } = object;
  if (!info) return [];
  const lines = [...identityLines(object), `\ttype: ${object.type}/${object.version}`, ...fixedLines(object)];
  if (kind === 'Node') lines.push(...nodeLines(info, (_bit, line) => starred(line)));
  if (kind === 'Link') {
    lines.push(starred(linkStateLine(info)), starred('\tformat:'));
    lines.push(...(info.format ? indented(2, podLines(info.format)) : ['\t\tnone']));
  }
  lines.push(...propertyLines(info.props, starred));
  if (!('params' in info)) return lines;
  const params = info.params.map(({ id, flags }) => {
    const access = (flags & ParamInfoFlag.Read ? 'r' : '-') + (flags & ParamInfoFlag.Write ? 'w' : '-');
    return starred(`\t  ${id} (${paramName(id)}) ${access}`);
  });
  return [...lines, starred(`\tparams: (${params.length})`), ...(params.length > 0 ? params : ['\t\tnone'])];
}

/** Tells the person at the prompt what comes, changes and goes. */
export function announceChanges(view: GraphView, remoteId: number, print: (lines: string[]) => void): void {
  const remote = `remote ${remoteId}`;
  view.listen({
    added: (object) => print(listLines(object, `${remote} added global: `)),
    changed: ({ kind, id }) => print([`${remote} ${kind.toLowerCase()} ${id} changed`]),
    removed: (object) => print(listLines(object, `${remote} removed global: `)),
  });
}

export const LOOK_COMMANDS: Record<string, Command> = {
  'list-objects': {
    alias: 'ls',
    operands: '[<pattern>]',
    summary: 'List objects: all, or those of a type or a name',
    run: (session, pattern = '') =>
      printLines(
        session
          .objects()
          .filter(matcher(pattern))
          .flatMap((object) => listLines(object)),
      ),
  },
  info: {
    alias: 'i',
    operands: '<object|all>',
    summary: 'Describe an object',
    run(session, word) {
      const objects = word === 'all' ? session.objects() : [session.find(word)];
      printLines(objects.flatMap(infoLines));
      if (!session.monitoring) return;
      session.view.on('changed', (object) => printLines(objects.includes(object) ? infoLines(object) : []));
    },
  },
};
