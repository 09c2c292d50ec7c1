import { setTimeout } from 'node:timers/promises';
import { GraphView } from '@pipeloom/client';
import { NodeState } from '@pipeloom/protocol';
import { ParamId } from '@pipeloom/spa';
import { commandLine, integer, operands, REMOTE, TEXT, toggle } from '../cli/command-line.js';
import { connect } from '../cli/connect.js';
import { untilInterrupted } from '../cli/interrupt.js';
import { printLines } from '../cli/text.js';
import { type Measurement, readProfile } from './measurements.js';
import { drawScreen, openScreen } from './screen.js';
import { HEADER, rows } from './table.js';

const COMMAND = {
  name: 'pw-top',
  usage: '[options]',
  summary:
    'Shows how long each node waits and works in a cycle. ERR counts the cycles in which it was late. Press q to end.',
  examples: [['-b -n 2', 'Print the table twice, a second apart']],
} as const;
const REFRESH_MS = 1000;

export async function main(args: string[]): Promise<void> {
  const flags = commandLine(COMMAND, args)
    .alias('version', 'V')
    .options({
      remote: REMOTE,
      'batch-mode': toggle(
        'b',
        'Print one table after another (the default where the output is no terminal)',
      ),
      iterations: {
        ...TEXT,
        alias: 'n',
        coerce: integer('iterations', 1, 2 ** 31),
        describe: 'End after this many tables',
      },
    })
    .parseSync();
  operands(COMMAND.name, flags, 0);
  const core = await connect({ remote: flags.remote, manager: true });
  const view = await GraphView.open(core, { Node: [ParamId.Format] });
  const [profiler] = view.all('Profiler');
  if (!profiler) throw new Error('the daemon has no profiler: load libpipewire-module-profiler in it');

  const latest = new Map<number, Measurement>();
  const late = new Set<number>();
  view.on('removed', ({ id }) => latest.delete(id));
  const measured = new Promise<void>((resolve) => {
    view.bind(profiler).listen({
      profile({ pod }) {
        for (const [id, measurement] of readProfile(pod)) {
          if (measurement.errors > (latest.get(id)?.errors ?? Infinity)) late.add(id);
          latest.set(id, measurement);
        }
        resolve();
      },
    });
  });

  const batch = flags['batch-mode'] === true || !process.stdout.isTTY;
  const draw = (): void => {
    const table = rows(view.all('Node'), latest);
    if (batch) printLines([HEADER, ...table.map(({ text }) => text)]);
    else drawScreen(table.map(({ id, text }) => ({ text, late: late.has(id) })));
  };
  const refresh = async (): Promise<void> => {
    // So that the first table has figures too.
    const anyRunning = view.all('Node').some(({ info }) => info?.state === NodeState.Running);
    if (anyRunning) await Promise.race([measured, setTimeout(REFRESH_MS)]);
    for (let left = flags.iterations ?? Infinity; ; await setTimeout(REFRESH_MS)) {
      draw();
      late.clear();
      if (--left === 0) return;
    }
  };
  await Promise.race([untilInterrupted(core), ...(batch ? [] : [openScreen(draw)]), refresh()]);
}
