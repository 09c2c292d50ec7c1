import { ApiConnection } from './connection.js';
import { Session } from './session.js';
import type { Connection, ConnectOptions } from './types.js';

/** Connects to a daemon, and resolves once its graph is known. Rejects with ECONNREFUSED if none is running. */
export async function connect(options: ConnectOptions = {}): Promise<Connection> {
  const session = new Session(options);
  await session.open();
  return new ApiConnection(session);
}
