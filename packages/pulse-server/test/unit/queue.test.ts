import { afterEach, expect, test } from '@jest/globals';
import {
  Command,
  type CommandName,
  errorNumberOf,
  PulseConnection,
  TagReader,
  TagWriter,
} from '@pipeloom/pulse-protocol';
import { dictOf } from '@pipeloom/spa';
import { type ErrorCode, socketPair, SystemError } from '@pipeloom/sys-native';
import { Subscriptions } from '../../src/clients/subscriptions.js';
import { ClientTable } from '../../src/clients/table.js';
import { type CommandEntry, CommandQueue, type CommandTable } from '../../src/commands/queue.js';
import { DEFAULT_TUNING } from '../../src/config/settings.js';
import { Limits } from '../../src/limits.js';
import type { Catalog } from '../../src/remote/catalog.js';

const OK = 'ok';
const errorOf = (code: ErrorCode) => errorNumberOf(new SystemError(code, ''));
const entry = (
  when: CommandEntry['when'],
  run: () => void | Promise<void> = () => {},
  needs: CommandEntry['needs'] = 'nothing',
): CommandEntry => ({ when, needs, run });
const failing = (error: Error) => (): never => {
  throw error;
};

function gate() {
  let open = (): void => {};
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, passed: () => opened };
}

const toClose: { close(): void }[] = [];
afterEach(() => toClose.splice(0).forEach((each) => each.close()));

/** A client on one end of a socket pair. `call` speaks on the other, and resolves with OK or the error's number. */
function connect(
  commands: CommandTable,
  daemon: () => Promise<void> = () => Promise.resolve(),
  restricted = false,
) {
  const [near, far] = socketPair();
  const client = new ClientTable(new Subscriptions(), {
    settingsFor: (props) => ({ props, quirks: new Set(), tuning: DEFAULT_TUNING }),
    serve: (served) => new CommandQueue(served, commands, () => daemon().then(() => ({}) as Catalog)),
  }).accept(near, { origin: 'a test', props: dictOf(), restricted }, () => {});
  const calls: ((answer: string | number) => void)[] = [];
  const answered: number[] = [];
  const connection = new PulseConnection(far, {
    packet(body) {
      const reader = new TagReader(body);
      const [command, tag] = [reader.u32(), reader.u32()];
      answered.push(tag);
      calls[tag](command === Command.Reply ? OK : reader.u32());
    },
    audioStart() {},
    audio() {},
    closed() {},
  });
  const call = (command: CommandName | number) =>
    new Promise<string | number>((resolve) =>
      connection.send(
        new TagWriter(typeof command === 'number' ? command : Command[command], calls.push(resolve) - 1),
      ),
    );
  toClose.push(client, connection);
  return { client, call, answered };
}

test('commands in turn wait for each other, and those for now pass them', async () => {
  const { open, passed } = gate();
  const { call, answered } = connect({
    LoadModule: entry('in-turn', passed),
    GetServerInfo: entry('in-turn'),
    Stat: entry('now'),
  });
  const waiting = [call('LoadModule'), call('GetServerInfo')];
  await call('Stat');
  open();
  expect(await Promise.all(waiting)).toEqual([OK, OK]);
  expect(answered).toEqual([2, 0, 1]);
});

test('a stream that waits for its links holds up no later command', async () => {
  const { open, passed } = gate();
  const { call, answered } = connect({
    CreatePlaybackStream: entry('after-earlier', passed),
    GetServerInfo: entry('in-turn'),
  });
  const stream = call('CreatePlaybackStream');
  await call('GetServerInfo');
  open();
  expect(await stream).toBe(OK);
  expect(answered).toEqual([1, 0]);
});

test.each(['now', 'in-turn', 'after-earlier'] as const)(
  'a failure (%s) gets one answer, and the next command runs',
  async (when) => {
    const { call, answered } = connect({
      LookupSink: entry(when, failing(new SystemError('ENOENT', 'thrown'))),
      LookupSource: entry(when, () => Promise.reject(new SystemError('ENOENT', 'rejected'))),
      Stat: entry('in-turn'),
    });
    expect([await call('LookupSink'), await call('LookupSource'), await call('Stat')]).toEqual([
      errorOf('ENOENT'),
      errorOf('ENOENT'),
      OK,
    ]);
    expect(answered).toEqual([0, 1, 2]);
  },
);

test('without a daemon, only the commands that need one fail', async () => {
  const { call } = connect({ GetServerInfo: entry('in-turn'), Stat: entry('now') }, () =>
    Promise.reject(new SystemError('ETIMEDOUT', 'away')),
  );
  expect([await call('GetServerInfo'), await call('Stat')]).toEqual([errorOf('ETIMEDOUT'), OK]);
});

test('a command that is not served is told from one that does not exist', async () => {
  const { call } = connect({});
  expect([await call('Stat'), await call(9999)]).toEqual([errorOf('ENOTSUP'), errorOf('ENOTTY')]);
});

test.each([false, true])('rights come step by step (restricted: %s)', async (restricted) => {
  const needing = (needs: CommandEntry['needs']) => entry('now', undefined, needs);
  const commands = {
    Auth: needing('nothing'),
    Stat: needing('auth'),
    Subscribe: needing('name'),
    Exit: needing('trust'),
  };
  const { client, call } = connect(commands, undefined, restricted);
  const answers = () => Promise.all((['Auth', 'Stat', 'Subscribe', 'Exit'] as const).map(call));
  const denied = errorOf('EACCES');
  expect(await answers()).toEqual([OK, denied, denied, denied]);
  client.version = 35;
  expect(await answers()).toEqual([OK, OK, denied, denied]);
  client.setProps(dictOf());
  expect(await answers()).toEqual([OK, OK, OK, restricted ? denied : OK]);
});

test('only so many commands may wait, and there is room again once they have run', async () => {
  const { open, passed } = gate();
  const { call } = connect({ Stat: entry('in-turn') }, passed);
  const waiting = Array.from({ length: Limits.waitingCommands }, () => call('Stat'));
  expect(await call('Stat')).toBe(errorOf('EBUSY'));
  open();
  expect(new Set(await Promise.all(waiting))).toEqual(new Set([OK]));
  expect(await call('Stat')).toBe(OK);
});

test('of a client that has gone, the changes are made and the streams are not', async () => {
  const [daemon, last] = [gate(), gate()];
  const ran: string[] = [];
  const commands = {
    CreatePlaybackStream: entry('after-earlier', () => void ran.push('stream')),
    SetSinkMute: entry('in-turn', last.open),
    Stat: entry('now'),
  };
  const { client, call } = connect(commands, daemon.passed);
  void call('CreatePlaybackStream');
  void call('SetSinkMute');
  await call('Stat');
  client.close();
  daemon.open();
  await last.passed();
  expect(ran).toEqual([]);
});
