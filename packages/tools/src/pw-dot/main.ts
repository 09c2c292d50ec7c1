import { commandLine, operands, REMOTE, TEXT, toggle } from '../cli/command-line.js';
import { writeWhole } from '../cli/files.js';
import { Drawing } from './drawing.js';
import { liveObjects, storedObjects } from './objects.js';

const COMMAND = {
  name: 'pw-dot',
  usage: '[options]',
  summary: "Writes the graph in Graphviz's DOT language.",
  examples: [
    ['-o - | dot -Tsvg > graph.svg', 'Draw the graph as it is now'],
    ['--json graph.msgpack', 'Write pw.dot from a snapshot that pw-dump has made'],
  ],
} as const;

export async function main(args: string[]): Promise<void> {
  // The parser takes a dash and a digit for a negative number.
  const flags = commandLine(
    COMMAND,
    args.flatMap((arg) => (/^-[asdL]*9[asdL]*$/.test(arg) ? splitNine(arg) : arg)),
  )
    .options({
      remote: REMOTE,
      all: toggle('a', 'Draw clients, devices, factories and modules too'),
      smart: toggle('s', 'Draw only what is linked'),
      detail: toggle('d', 'Show all properties'),
      output: {
        ...TEXT,
        alias: 'o',
        default: 'pw.dot',
        describe: 'The file to write, or - for standard output',
      },
      lr: toggle('L', 'Lay the graph out from left to right'),
      90: { type: 'boolean', nargs: 0, describe: 'Draw edges with right angles (-9)' },
      json: {
        ...TEXT,
        alias: 'j',
        describe: "Read pw-dump's JSON or snapshot from this file, not the daemon",
      },
    })
    .parseSync();
  operands(COMMAND.name, flags, 0);
  const objects = await (flags.json === undefined ? liveObjects(flags.remote) : storedObjects(flags.json));
  const { all, smart, detail, lr: leftToRight, 90: rightAngles } = flags;
  await writeWhole(
    flags.output,
    Buffer.from(Drawing.of(objects, { all, smart, detail, leftToRight, rightAngles })),
  );
}

function splitNine(arg: string): string[] {
  return arg === '-9' ? ['--90'] : ['--90', arg.replace('9', '')];
}
