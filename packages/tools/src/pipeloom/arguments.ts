import { unknown } from '@pipeloom/context';
import type { ServiceName } from '@pipeloom/supervisor';
import type { Argv } from 'yargs';
import { commandLine, operands, TEXT, toggle, usageError } from '../cli/command-line.js';

export type Invocation =
  | { readonly command: 'up' }
  | { readonly command: 'check'; readonly quiet: boolean }
  | { readonly command: 'report'; readonly file: string }
  | { readonly command: 'why'; readonly stream: string | undefined }
  | {
      readonly command: 'state';
      readonly clear: boolean;
      readonly part: string | undefined;
      readonly word: string | undefined;
    }
  | { readonly command: 'run'; readonly program: string; readonly args: readonly string[] }
  | { readonly command: 'service'; readonly name: ServiceName; readonly config?: string | undefined };

interface Command {
  readonly usage: string;
  readonly summary: string;
  readonly example: readonly [args: string, effect: string];
  /** `refuse` throws a usage error. */
  readonly parse: (parser: Argv, refuse: (message: string) => never) => Invocation;
}

const CONFIG_FLAG = { ...TEXT, alias: 'c', describe: 'The main config file: a path, or a name to look up' };

function serviceCommand(name: ServiceName, summary: string): Command {
  return {
    usage: '[options]',
    summary,
    example: ['-c ./my.conf', 'Start from another config file'],
    parse(parser) {
      const { config } = parser
        .option('config', CONFIG_FLAG)
        .demandCommand(0, 0, '', 'it takes no operands')
        .parseSync();
      return { command: 'service', name, config };
    },
  };
}

const COMMANDS: Readonly<Record<string, Command>> = {
  up: {
    usage: '',
    summary: 'Run the whole server, and restart any part of it that dies',
    example: ['', 'Serve sound until Ctrl-C'],
    parse(parser) {
      parser.demandCommand(0, 0, '', 'it takes no operands').parseSync();
      return { command: 'up' };
    },
  },
  run: {
    usage: '-- COMMAND [ARGUMENT...]',
    summary: 'Run a command with a private server that has its own state and uses no sound card',
    example: ['-- pw-play clip.wav', 'Play a file into a null sink'],
    parse(parser, refuse) {
      const config = { 'halt-at-non-option': true, 'parse-positional-numbers': false };
      const [program, ...args] = parser.parserConfiguration(config).parseSync()._.map(String);
      return { command: 'run', program: program ?? refuse('name the command to run'), args };
    },
  },
  check: {
    usage: '[options]',
    summary: 'Find mistakes in the config files, and show which file sets each value',
    example: ['--quiet', 'Print only the mistakes'],
    parse(parser) {
      const { quiet } = parser
        .option('quiet', toggle('q', 'Leave out the values'))
        .demandCommand(0, 0, '', 'it takes no operands')
        .parseSync();
      return { command: 'check', quiet: quiet === true };
    },
  },
  why: {
    usage: '[STREAM]',
    summary: 'Tell why a stream is where it is. STREAM is its id, its name or that of its application',
    example: ['mpv', "Explain where mpv's sound goes"],
    parse: (parser) => ({ command: 'why', stream: operands('pipeloom why', parser.parseSync(), 1)[0] }),
  },
  state: {
    usage: '[list | clear [PART [WORD]]]',
    summary: 'List or clear the saved defaults, volumes and targets',
    example: ['clear streams mpv', 'Forget what is saved for mpv'],
    parse(parser, refuse) {
      const [action = 'list', part, word] = operands('pipeloom state', parser.parseSync(), 3);
      if (action !== 'clear' && (action !== 'list' || part !== undefined))
        refuse('it takes "list", or "clear" with a part and a word');
      return { command: 'state', clear: action === 'clear', part, word };
    },
  },
  report: {
    usage: '[FILE]',
    summary: 'Describe the sound cards for a bug report, in a new FILE or else in pipeloom-report.txt',
    example: ['-', 'Print the report'],
    parse(parser) {
      const [file = 'pipeloom-report.txt'] = operands('pipeloom report', parser.parseSync(), 1);
      return { command: 'report', file };
    },
  },
  daemon: serviceCommand('daemon', 'Run the daemon alone'),
  'session-manager': serviceCommand('session-manager', 'Run the session manager alone'),
  'pulse-server': serviceCommand('pulse-server', 'Run the server for PulseAudio clients alone'),
};

/** Reads the command line of `pipeloom`. `--help` and `--version` end the process. */
export function parseArguments(args: readonly string[]): Invocation {
  const [word = '', ...rest] = args;
  const command = Object.hasOwn(COMMANDS, word) ? COMMANDS[word] : undefined;
  if (command) {
    const name = `pipeloom ${word}`;
    return command.parse(commandLine({ ...command, name, examples: [command.example] }, rest), (message) => {
      throw usageError(name, message);
    });
  }
  if (/^[^-]/.test(word)) throw usageError('pipeloom', unknown('command', word, Object.keys(COMMANDS)));

  const overview = {
    name: 'pipeloom',
    usage: 'COMMAND [options]',
    summary: 'A media server for PipeWire and PulseAudio programs',
    examples: [['run -- pw-play clip.wav', 'Try it beside the server that you have']] as const,
  };
  const parser = commandLine(overview, args);
  for (const [name, { summary }] of Object.entries(COMMANDS)) parser.command(name, summary);
  parser.parseSync();
  throw usageError('pipeloom', `name a command: ${Object.keys(COMMANDS).join(', ')}`);
}
