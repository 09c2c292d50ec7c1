import { commandLine, REMOTE, toggle } from '../cli/command-line.js';
import { interrupted } from '../cli/interrupt.js';
import { helpLines, runLine } from './commands.js';
import { readCommands } from './prompt.js';
import { Session } from './session.js';

const COMMAND = {
  name: 'pw-cli',
  usage: '[options] [COMMAND [ARGUMENTS]]',
  summary:
    'Looks at and changes the objects of the daemon. Without a command, it reads them from standard input.',
  examples: [
    ['ls Node', 'List the nodes'],
    ["set-param speakers Props '{ mute = true }'", 'Mute a node'],
  ],
} as const;

export async function main(args: string[]): Promise<number> {
  const flags = commandLine(COMMAND, args)
    .options({
      remote: REMOTE,
      monitor: toggle('m', 'Stay after the command: keep what it made, and print changes'),
    })
    .epilogue(helpLines().join('\n').replaceAll('\t', '  '))
    .parseSync();
  const line = flags._.join(' ');
  const session = new Session(line === '', flags.monitor === true);
  const stopped = Promise.race([session.ended, interrupted()]).then(() => 0);

  const runOnce = async (): Promise<number> => {
    await session.connect(flags.remote);
    await runLine(session, line);
    return session.monitoring ? stopped : 0;
  };
  return Promise.race([session.interactive ? readCommands(session, flags.remote) : runOnce(), stopped]);
}
