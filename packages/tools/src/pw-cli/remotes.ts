// The commands that manage connections.
import type { GraphView } from '@pipeloom/client';
import { orNull, printLines } from '../cli/text.js';
import type { Command, Session } from './session.js';

function remote(session: Session, word: string): GraphView {
  const variable = session.variables.get(Number(word));
  if (variable?.kind !== 'remote') throw new Error(`no connection has the number ${word} (see list-remotes)`);
  return variable.view;
}

export const REMOTE_COMMANDS: Record<string, Command> = {
  connect: {
    alias: 'con',
    operands: '[<socket>]',
    summary: 'Connect to a further daemon',
    run: async (session, name?: string) => void (await session.connect(name)),
  },
  disconnect: {
    alias: 'dis',
    operands: '[<remote>]',
    summary: 'Close a connection',
    run(session, word = String(session.remoteId)) {
      const view = remote(session, word);
      session.variables.delete(Number(word));
      view.core.close();
      if (session.current === view) session.current = session.remotes().at(-1)?.[1];
      if (!session.current) session.quit();
    },
  },
  'list-remotes': {
    alias: 'lr',
    operands: '',
    summary: 'List the connections',
    run: (session) =>
      printLines(session.remotes().map(([id, { core }]) => `\t${id} = @remote '${orNull(core.info?.name)}'`)),
  },
  'switch-remote': {
    alias: 'sr',
    operands: '[<remote>]',
    summary: 'Choose the connection that commands use',
    run: (session, word = '0') => void (session.current = remote(session, word)),
  },
};
