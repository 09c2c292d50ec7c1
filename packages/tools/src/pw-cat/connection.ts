// Keeps a transfer's node in the graph, with --reconnect even across the end of the daemon.
import { type Core, reconnect } from '@pipeloom/client';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import { connect } from '../cli/connect.js';
import type { CatOptions } from './options.js';
import { note, type Transfer } from './transfer.js';

const RETRY_MS = 100;

export function connectAs({ name, remote }: CatOptions): Promise<Core> {
  return connect({ remote, props: { 'application.name': name } });
}

/** Resolves with the reason once the node is of no more use. It stays pending if the transfer closes it. */
function attachUntilFailure(core: Core, transfer: Transfer, options: CatOptions): Promise<Error> {
  const node = transfer.attach(core);
  if (options.verbose) node.proxy.hooks.on('bound', (id) => note(options, `stream node ${id}`));
  return new Promise((resolve) => {
    node.listen({
      error: resolve,
      closed(cause) {
        if (cause !== 'destroyed')
          resolve(core.endReason ?? new Error('the stream was removed from the graph'));
      },
    });
  });
}

function nextDaemon(options: CatOptions): Promise<Core> {
  const attempt = async (): Promise<Core> => {
    const core = await connectAs(options);
    if (core.endReason) throw core.endReason;
    return core;
  };
  // A recording that has been running is worth more than the news of why one attempt failed.
  return reconnect(attempt, { pauseMs: RETRY_MS, goesOn: () => true });
}

/** Never resolves. Rejects when the stream fails for good. */
export async function stayConnected(first: Core, transfer: Transfer, options: CatOptions): Promise<never> {
  for (let core = first; ; core = await nextDaemon(options)) {
    const failure = await attachUntilFailure(core, transfer, options);
    // The devices of a new daemon may come later than this stream.
    const tooEarly = core !== first && codeOf(failure) === 'ENOENT';
    if (!options.reconnect || (core.isOpen && !tooEarly)) throw failure;
    if (!tooEarly) note(options, `${messageOf(failure)}; waiting for it to come back`);
    core.close();
  }
}
