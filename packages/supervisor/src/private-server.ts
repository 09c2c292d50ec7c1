import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { Environment } from '@pipeloom/context';
import { SystemError } from '@pipeloom/sys-native';
import { type Address, ADDRESS_FD } from './keeper.js';
import { PROGRAM } from './program.js';

/** How much of the log's end explains a failed start. */
const LOG_CHARACTERS = 2000;

export interface PrivateServer extends Address {
  /** Resolves once its processes and its folder are gone. */
  close: () => Promise<void>;
}

/**
 * Starts a server with its own state and no sound card, and resolves once it can be used. It ends with this process,
 * however that ends, and puts no signal handler or log line into it. `signal` closes it, or rejects the start.
 */
export async function startPrivateServer(env: Environment, signal?: AbortSignal): Promise<PrivateServer> {
  signal?.throwIfAborted();
  const keeper = spawn(process.execPath, [PROGRAM], { env, stdio: ['pipe', 'ignore', 'pipe', 'pipe'] });
  const ended = once(keeper, 'close');
  // A spawn that fails for want of descriptors has no pipes.
  if (keeper.pid === undefined) await ended;
  let log = '';
  keeper.stderr?.on('data', (chunk: Buffer) => (log = (log + chunk.toString()).slice(-LOG_CHARACTERS)));
  const stop = (): void => void keeper.kill();
  signal?.addEventListener('abort', stop);
  keeper.on('close', () => signal?.removeEventListener('abort', stop));

  const address = await text(keeper.stdio[ADDRESS_FD] as Readable);
  if (address === '') {
    await ended;
    signal?.throwIfAborted();
    throw new SystemError('ECHILD', `the server has not started: ${log.trim()}`);
  }
  const close = async (): Promise<void> => {
    stop();
    await ended;
  };
  return { ...(JSON.parse(address) as Address), close };
}
