import { clearLine, createInterface, cursorTo } from 'node:readline';
import type { GraphView } from '@pipeloom/client';
import { PIPEWIRE_VERSION } from '@pipeloom/protocol';
import { reportError } from '../cli/run-tool.js';
import { orNull, printable, printLines } from '../cli/text.js';
import { COMMANDS, runLine } from './commands.js';
import { announceChanges } from './look.js';
import type { Session } from './session.js';

/** Runs the lines of standard input one after another. Where they are a script, a failure gives exit code 1. */
export async function readCommands(session: Session, remote: string | undefined): Promise<number> {
  printLines([`This is pipeloom's pw-cli, for PipeWire ${PIPEWIRE_VERSION}. "help" lists the commands.`]);
  await session.connect(remote);

  const terminal = process.stdin.isTTY && process.stdout.isTTY;
  const completer = (line: string): [string[], string] => [
    [...COMMANDS.keys()].filter((name) => name.startsWith(line)),
    line,
  ];
  const reader = createInterface({
    input: process.stdin,
    ...(terminal && { output: process.stdout, completer }),
  });
  const printAbovePrompt = (lines: string[]): void => {
    if (terminal) cursorTo(process.stdout, 0);
    if (terminal) clearLine(process.stdout, 0);
    printLines(lines);
    if (terminal) reader.prompt(true);
  };
  const announced = new Set<GraphView>();
  const prompt = (view: GraphView): void => {
    if (!announced.has(view)) announceChanges(view, session.remoteId, printAbovePrompt);
    announced.add(view);
    reader.setPrompt(`${printable(orNull(view.core.info?.name))}>> `);
    if (terminal) reader.prompt();
  };

  let failed = false;
  prompt(session.view);
  for await (const line of reader) {
    try {
      await runLine(session, line);
    } catch (error) {
      reportError('pw-cli', error);
      failed = !terminal;
    }
    if (!session.current) break;
    await session.view.settled();
    prompt(session.view);
  }
  return Number(failed);
}
