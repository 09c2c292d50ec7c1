import type { Global } from '@pipeloom/client';
import { wantsColor, withColorFlags, withColorValue } from '../cli/color.js';
import { commandLine, operands, REMOTE, TEXT, toggle, usageError } from '../cli/command-line.js';
import { matcher, parseId } from '../describe/match.js';

export interface DumpOptions {
  readonly remote?: string | undefined;
  readonly monitor?: boolean | undefined;
  readonly snapshot?: string | undefined;
  readonly color: boolean;
  readonly wanted: (object: Global) => boolean;
}

const COMMAND = {
  name: 'pw-dump',
  usage: '[options] [PATTERN]',
  summary:
    'Prints the objects of the daemon as JSON. PATTERN is an id, a serial, a part of a type, or a glob for names.',
  examples: [
    ['Node', 'Print all nodes'],
    ['--snapshot graph.msgpack', 'Save the graph, for pw-dot --json graph.msgpack'],
  ],
} as const;

export function parseOptions(args: readonly string[]): DumpOptions {
  const flags = withColorFlags(commandLine(COMMAND, withColorValue(args)))
    .options({
      remote: REMOTE,
      monitor: toggle('m', 'Go on, and print an array for each batch of changes'),
      snapshot: { ...TEXT, describe: 'Write MessagePack to this file (- is standard output) instead' },
    })
    .parseSync();
  const { remote, monitor, snapshot } = flags;
  if (monitor && snapshot !== undefined)
    throw usageError(COMMAND.name, '--snapshot does not go with --monitor');
  const [pattern = ''] = operands(COMMAND.name, flags, 1);
  const matches = matcher(pattern);
  const wanted = (object: Global): boolean => object.id === parseId(pattern) || matches(object);
  return { remote, monitor, snapshot, color: wantsColor(flags), wanted };
}
