import { GraphView, type Mixer, setDefault } from '@pipeloom/client';
import { ParamId } from '@pipeloom/spa';
import { commandLine, last, REMOTE, TEXT, toggle, usageError } from '../cli/command-line.js';
import { connect } from '../cli/connect.js';
import { reportError } from '../cli/run-tool.js';
import { printLines } from '../cli/text.js';
import { followAll } from '../describe/follow-all.js';
import { clearDefault, findObject } from './defaults.js';
import { setProfile, setRoute } from './devices.js';
import { inspectLines } from './inspect.js';
import { findMixers, parseVolume } from './mixer.js';
import { settings } from './settings.js';
import { statusLines } from './status.js';

const COMMAND = {
  name: 'wpctl',
  usage: 'COMMAND [options]',
  summary:
    'Controls volumes, defaults, profiles and settings. An id can also be @DEFAULT_SINK@ or @DEFAULT_SOURCE@.',
  examples: [
    ['status', 'Show devices and streams, with their ids'],
    ['set-volume @DEFAULT_SINK@ 5%+', 'Turn the volume up'],
  ],
} as const;

/** For a command that was understood and could not be done. */
const EXIT_FAILED = 3;
const PARAMS = [ParamId.Props, ParamId.Route, ParamId.EnumRoute, ParamId.Profile, ParamId.EnumProfile];
const WORD = { type: 'string', demandOption: true } as const;
const PID = toggle('p', 'Take the id for a process id, and change all nodes of that process');

/** What a command does. It may give lines to print. */
type Action = (view: GraphView) => string[] | Promise<string[]> | Promise<void>;

export async function main(args: string[]): Promise<number> {
  const { action, remote } = parse(args);
  const core = await connect({ remote, props: { 'application.name': 'wpctl' } });
  const view = await GraphView.open(core, { ...followAll(PARAMS), Port: [], Metadata: [] });
  try {
    printLines((await action(view)) ?? []);
    return 0;
  } catch (error) {
    reportError(COMMAND.name, error);
    return EXIT_FAILED;
  }
}

function eachMixer(id: string, byPid: boolean | undefined, change: (mixer: Mixer) => Promise<void>): Action {
  return async (view) => void (await Promise.all(findMixers(view, id, byPid).map(change)));
}

function limit(value: string | string[]): number {
  if (!(Number(last(value)) >= 0))
    throw new Error(`--limit takes a volume such as 1.0, not "${last(value)}"`);
  return Number(last(value));
}

function parse(args: string[]): { action: Action; remote: string | undefined } {
  let action: Action | undefined;
  const flags = commandLine(COMMAND, args)
    .option('remote', { ...REMOTE, alias: [] })
    .command(
      'status',
      'Show clients, devices, sinks, sources and streams',
      { nick: toggle('k', 'Show nicknames'), name: toggle('n', 'Show names') },
      ({ nick, name }) =>
        void (action = (view) => statusLines(view, nick ? 'nick' : name ? 'name' : 'description')),
    )
    .command(
      'inspect <id>',
      'Show the properties of an object',
      (parser) =>
        parser.positional('id', WORD).options({
          referenced: toggle('r', 'Show the objects that it refers to'),
          associated: toggle('a', 'Show the objects that refer to it'),
        }),
      (options) => void (action = (view) => inspectLines(view, findObject(view, options.id), options)),
    )
    .command(
      'get-volume <id>',
      'Show the volume of a node',
      (parser) => parser.positional('id', WORD),
      ({ id }) =>
        void (action = (view) =>
          findMixers(view, id).map(
            ({ volume, mute }) => `Volume: ${volume.toFixed(2)}${mute ? ' [MUTED]' : ''}`,
          )),
    )
    .command(
      'set-volume <id> <volume>',
      'Set a volume (0.5, 50%), or step it (0.1+, 5%-)',
      (parser) =>
        parser
          .positional('id', WORD)
          .positional('volume', WORD)
          .options({
            pid: PID,
            limit: {
              ...TEXT,
              alias: 'l',
              coerce: limit,
              describe: 'The highest volume to end at, such as 1.0',
            },
          }),
      (options) => {
        const step = parseVolume(options.volume, options.limit);
        action = eachMixer(options.id, options.pid, (mixer) => mixer.setVolume(step(mixer.volume)));
      },
    )
    .command(
      'set-mute <id> <state>',
      'Mute a node (1), unmute it (0) or toggle it',
      (parser) =>
        parser
          .positional('id', WORD)
          .positional('state', { ...WORD, choices: ['1', '0', 'toggle'] })
          .option('pid', PID),
      ({ id, state, pid }) =>
        void (action = eachMixer(id, pid, (mixer) =>
          mixer.setMute(state === 'toggle' ? !mixer.mute : state === '1'),
        )),
    )
    .command(
      'set-default <id>',
      'Make a sink or a source the default',
      (parser) => parser.positional('id', WORD),
      ({ id }) => void (action = (view) => setDefault(view, findObject(view, id))),
    )
    .command(
      'clear-default [id]',
      'Forget the chosen default with that number in the status, or all',
      (parser) => parser.positional('id', { type: 'string' }),
      ({ id }) => void (action = (view) => clearDefault(view, id)),
    )
    .command(
      'set-profile <id> <index>',
      'Choose the profile of a device, by index or name',
      (parser) => parser.positional('id', WORD).positional('index', WORD),
      ({ id, index }) => void (action = (view) => setProfile(view, id, index)),
    )
    .command(
      'set-route <id> <index>',
      "Choose the route of a sound card's node, by index or name",
      (parser) => parser.positional('id', WORD).positional('index', WORD),
      ({ id, index }) => void (action = (view) => setRoute(view, id, index)),
    )
    .command(
      'settings [key] [value]',
      "Show or change the session manager's settings",
      (parser) =>
        parser
          .positional('key', { type: 'string' })
          .positional('value', { type: 'string' })
          .options({
            save: toggle('s', 'Keep the value across restarts'),
            delete: toggle('d', 'Forget the saved value'),
            reset: toggle('r', 'Go back to the default value'),
          })
          .conflicts({ save: ['delete', 'reset'], delete: 'reset' }),
      (options) => {
        const chosen = (['save', 'delete', 'reset'] as const).find((flag) => options[flag]);
        action = (view) => settings(view, options.key, options.value, chosen);
      },
    )
    .strictCommands()
    .parseSync();
  if (!action) throw usageError(COMMAND.name, 'name a command');
  return { action, remote: flags.remote };
}
