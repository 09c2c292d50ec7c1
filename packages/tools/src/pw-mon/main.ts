import { type Change, type Global, GraphView } from '@pipeloom/client';
import { DeviceChange, LinkChange, NodeChange } from '@pipeloom/protocol';
import { ObjectType } from '@pipeloom/spa';
import { paint, wantsColor, withColorFlags, withColorValue } from '../cli/color.js';
import { commandLine, operands, REMOTE, toggle } from '../cli/command-line.js';
import { connect } from '../cli/connect.js';
import { untilInterrupted } from '../cli/interrupt.js';
import { printLines } from '../cli/text.js';
import { followAll } from '../describe/follow-all.js';
import {
  coreLines,
  fixedLines,
  identityLines,
  linkStateLine,
  type Marker,
  nodeLines,
  propertyLines,
} from '../describe/info-text.js';
import { formatLines, indented, podLines } from '../describe/pod-text.js';
import { paramName } from '../describe/type-names.js';

const COMMAND = {
  name: 'pw-mon',
  usage: '[options]',
  summary: 'Prints all objects of the daemon, and then each one that is added, changed or removed.',
  examples: [['--hide-params', 'Follow objects and their properties only']],
} as const;
const RED = '31';

interface Shown {
  readonly props: boolean;
  readonly params: boolean;
}

export async function main(args: string[]): Promise<void> {
  const flags = withColorFlags(commandLine(COMMAND, withColorValue(args)))
    .options({
      remote: REMOTE,
      'hide-props': toggle('o', 'Leave out properties'),
      'hide-params': toggle('a', 'Leave out params'),
      'print-separator': toggle('p', 'Print an empty line after each event'),
    })
    .parseSync();
  operands(COMMAND.name, flags, 0);
  const shown = { props: !flags['hide-props'], params: !flags['hide-params'] };
  const color = wantsColor(flags);
  const style = (line: string): string => (color && line.startsWith('*') ? paint(RED, line) : line);
  const print = (lines: string[]): void =>
    printLines(flags['print-separator'] ? [...lines, ''] : lines, style);

  const core = await connect({ remote: flags.remote, manager: true });
  const view = await GraphView.open(core, { ...followAll('all'), Core: undefined });
  const stopped = untilInterrupted(core);
  if (core.info) {
    const props = shown.props ? propertyLines(core.info.props, (line) => `*${line}`) : [];
    print([`\ttype: ${core.proxy.spec.type}`, ...coreLines(core.info), ...props]);
  }
  // In the order in which their descriptions are complete: the registry's, infos, params.
  const stage = ({ info }: Global): number => (info ? ('params' in info ? 2 : 1) : 0);
  for (const object of view.all().sort((a, b) => stage(a) - stage(b)))
    print(eventLines(object, undefined, shown));
  view.listen({
    added: (object) => print(eventLines(object, undefined, shown)),
    changed: (object, change) => print(eventLines(object, change, shown)),
    removed: ({ id }) => print(['removed:', `\tid: ${id}`]),
  });
  await stopped;
}

/** `change` is missing for an object that is new. */
function eventLines(object: Global, change: Change | undefined, shown: Shown): string[] {
  const marked = (changed: boolean, line: string): string => (changed ? '*' : ' ') + line;
  const mark: Marker = (bit, line) => marked(((change?.mask ?? 0) & bit) !== 0, line);
  const { kind, info } = object;
  const lines = [
    change ? 'changed:' : 'added:',
    ...identityLines(object),
    `\ttype: ${object.type} (version ${object.version})`,
    ...fixedLines(object),
  ];
  if (shown.params && info && 'params' in info) {
    lines.push(mark(kind === 'Node' ? NodeChange.Params : DeviceChange.Params, '\tparams:'));
    for (const { id } of info.params) {
      for (const param of object.params.get(id) ?? []) {
        lines.push(marked(change?.params.includes(id) ?? true, `\t  id:${id} (${paramName(id)})`));
        lines.push(
          ...indented(10, param.objectType === ObjectType.Format ? formatLines(param) : podLines(param)),
        );
      }
    }
    if (kind === 'Node') lines.push(...nodeLines(info, mark));
  }
  if (shown.props && kind === 'Link' && info) {
    lines.push(mark(LinkChange.State, linkStateLine(info)), mark(LinkChange.Format, '\tformat:'));
    lines.push(...(info.format ? indented(2, formatLines(info.format)) : ['\t\tnone']));
  }
  if (!shown.props && info) return lines;
  return [
    ...lines,
    ...propertyLines(info?.props ?? object.globalProps, (line) => marked(change?.props ?? false, line)),
  ];
}
