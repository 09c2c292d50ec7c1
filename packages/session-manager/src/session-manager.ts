import { connect, type Core, reconnect } from '@pipeloom/client';
import { type Config, logger, type Service, watchConfig } from '@pipeloom/context';
import { configureDataThread } from '@pipeloom/graph';
import { loadConfigModules } from '@pipeloom/modules';
import { messageOf } from '@pipeloom/sys-native';
import { Policy } from './config/policy.js';
import { overrideSetting } from './config/settings-metadata.js';
import { manage } from './session.js';
import { SavedState, stateFolder } from './state/saved-state.js';

const log = logger('s-session');

const PACE = { pauseMs: 25, slower: { afterPauses: 200, pauseMs: 500 } };

export interface SessionManagerOptions {
  /** A wireplumber.conf. It is reloaded when its files change. */
  readonly config: Config;
  /** Of `wireplumber.profiles`. It wins over `wireplumber.profile`, and `policy` leaves the hardware alone. */
  readonly profile?: string | undefined;
  /** The daemon's socket, where it is not the usual one. */
  readonly remote?: string | undefined;
}

/**
 * Starts managing a daemon, and resolves once every sink can be used. Rejects if there is no daemon, or it has a
 * session manager. Should the daemon go later, this waits for the next. Its links and devices outlast `close`.
 */
export async function startSessionManager(options: SessionManagerOptions): Promise<Service> {
  const { config, profile, remote } = options;
  // Modules in wireplumber.conf run on this process's data thread.
  configureDataThread(config);
  const policy = new Policy(config, profile);
  const state = new SavedState(stateFolder(config.source.env));
  for (const [name, text] of state.settings.entries()) overrideSetting(policy.settings, name, text);
  const stopping = new AbortController();
  let core: Core | undefined;

  /** Resolves, once the daemon is managed, with the promise of the connection's end. */
  const attach = async (): Promise<{ ended: Promise<void> }> => {
    const attached = await connect({ remote, manager: true, props: CLIENT_PROPS });
    const ended = new Promise<void>((resolve) => attached.on('closed', resolve));
    core = attached;
    try {
      if (stopping.signal.aborted) attached.close();
      await manage(attached, policy, state);
      await loadConfigModules(config, { connect: () => attached });
    } catch (error) {
      attached.close();
      throw error;
    }
    return { ended };
  };

  const stayAttached = async (first: Promise<void>): Promise<void> => {
    const { signal } = stopping;
    await first;
    while (!signal.aborted) {
      log.warn('lost the connection to the daemon, and waiting for it to come back');
      const next = await reconnect(attach, { ...PACE, signal });
      if (next) log.info('the daemon is back');
      await next?.ended;
    }
  };

  const { ended } = await attach();
  const watcher = watchConfig(config, (next) => {
    try {
      policy.reload(next);
    } catch (error) {
      log.warn(`${messageOf(error)}; the last good rules stay in use`);
    }
  });
  return {
    closed: stayAttached(ended),
    async close() {
      stopping.abort();
      watcher.close();
      core?.close();
      await state.flush();
    },
  };
}

const CLIENT_PROPS = {
  'application.name': 'pipeloom session manager',
  'media.category': 'Manager',
  // So that the daemon does not repeat, for each node, what has been said of a rule.
  'pipeloom.checks-properties': true,
};
