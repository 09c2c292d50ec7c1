import { startPrivateServer } from '@pipeloom/supervisor';
import type { Server, ServerOptions } from './types.js';

/** Starts a private server, as `pipeloom run` does, and resolves once it can be used. */
export async function startServer({ env, signal }: ServerOptions = {}): Promise<Server> {
  return startPrivateServer({ ...process.env, ...env }, signal);
}
