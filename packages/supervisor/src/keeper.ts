// The process between a program and its private server. It takes the signals and the log, and outlives a program that
// is killed by just long enough to clear up.
import { closeSync, writeFileSync } from 'node:fs';
import { setLogName } from '@pipeloom/context';
import { privateSite, type Site } from './site.js';
import { withServer } from './with-server.js';

/** Where the keeper writes its `Address` as JSON, once the server is ready. It then closes the descriptor. */
export const ADDRESS_FD = 3;
/** Left to Node, these would end the process before it has cleared up, or open a debugger. */
const ENDING = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'];

export interface Address {
  /** The path of the daemon's socket. */
  readonly remote: string;
  /** The variables with which any program reaches the server. */
  readonly env: Readonly<Record<string, string>>;
}

/** Runs a server until standard input ends, which it does with the program, or a signal comes. */
export async function keepPrivateServer(): Promise<void> {
  setLogName('pipeloom');
  // Nobody reads the log of a program that has ended.
  process.stderr.on('error', () => undefined);
  const stopped = new Promise<void>((resolve) => {
    for (const signal of ENDING) process.on(signal, () => resolve());
    process.stdin.on('close', resolve).resume();
  });

  const site = privateSite(process.env, true);
  await withServer(site, stopped, () => {
    writeFileSync(ADDRESS_FD, JSON.stringify(addressOf(site)));
    closeSync(ADDRESS_FD);
    // If one service is given up, the others serve on, as under `pipeloom run`.
    return stopped;
  });
}

function addressOf({ nativeSocket, serviceEnv }: Site): Address {
  const { PIPEWIRE_RUNTIME_DIR = '', PIPEWIRE_CORE = '', PULSE_SERVER = '' } = serviceEnv;
  return {
    remote: nativeSocket,
    env: { PIPEWIRE_RUNTIME_DIR, PIPEWIRE_REMOTE: PIPEWIRE_CORE, PULSE_SERVER },
  };
}
