// The table of commands, and the way from a line to one of them.
import { unknown } from '@pipeloom/context';
import { messageOf } from '@pipeloom/sys-native';
import { printLines } from '../cli/text.js';
import { CONTROL_COMMANDS } from './control.js';
import { CREATE_COMMANDS } from './create.js';
import { LOOK_COMMANDS } from './look.js';
import { REMOTE_COMMANDS } from './remotes.js';
import type { Command, Session } from './session.js';

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries<Command>({
    help: { alias: 'h', operands: '', summary: 'List the commands', run: () => printLines(helpLines()) },
    ...LOOK_COMMANDS,
    ...CREATE_COMMANDS,
    ...CONTROL_COMMANDS,
    ...REMOTE_COMMANDS,
    quit: { alias: 'q', operands: '', summary: 'End pw-cli', run: (session) => session.quit() },
  }),
);

export function helpLines(): string[] {
  return [
    'Available commands:',
    ...[...COMMANDS].map(([name, { alias, summary, operands }]) =>
      `\t${`${name} | ${alias}`.padEnd(20)}\t${summary}. ${operands}`.trimEnd(),
    ),
  ];
}

/** At most `count` words, of which the last is the rest of the text. */
function split(text: string, count: number): string[] {
  if (text === '') return [];
  const [, word = '', rest = ''] = /^(\S+)\s*([^]*)$/.exec(text) ?? [];
  return count > 1 ? [word, ...split(rest, count - 1)] : [text];
}

export async function runLine(session: Session, line: string): Promise<void> {
  // A # inside a word or a quoted string starts no comment.
  const [word, rest = ''] = split(line.replace(/("(?:\\.|[^"\\])*")|(?:^|\s)#.*/g, '$1').trim(), 2);
  if (word === undefined) return;
  const [name, command] = [...COMMANDS].find(([full, { alias }]) => word === full || word === alias) ?? [];
  if (name === undefined || !command)
    throw new Error(`${unknown('command', word, COMMANDS.keys())}: "help" lists the commands`);

  const operands = command.operands.match(/\S+/g) ?? [];
  const words = split(rest, operands.length);
  if (words.length < operands.filter((operand) => operand.startsWith('<')).length) {
    throw new Error(`usage: ${name} ${command.operands}`);
  }
  try {
    await command.run(session, ...words);
  } catch (error) {
    throw new Error(`${name}: ${messageOf(error)}`, { cause: error });
  }
}
