import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type ListenOptions, type Server } from 'node:net';

const FIRST_UNPRIVILEGED = 1024;
const TRIES = 100;

/**
 * A TCP port on the loopback address that stays free until the caller uses it. The kernel gives it to no connection,
 * as it is below the range for those, and no other test gets it while this process lives.
 */
export async function freePort(): Promise<number> {
  const lowest = parseInt(readFileSync('/proc/sys/net/ipv4/ip_local_port_range', 'utf8'), 10);
  // Where that range takes all ports, only other tests can be kept away.
  const end = lowest > FIRST_UNPRIVILEGED + TRIES ? lowest : 2 ** 16;
  for (let tries = 0; tries < TRIES; tries++) {
    const port = randomInt(FIRST_UNPRIVILEGED, end);
    const claim = await listen({ path: `\0pipeloom-test-port-${port}` });
    const trial = claim?.unref() && (await listen({ host: '127.0.0.1', port }));
    if (!trial) continue;
    await once(trial.close(), 'close');
    return port;
  }
  throw new Error(`found no free port below ${end}`);
}

/** Undefined if the address is taken. */
async function listen(address: ListenOptions): Promise<Server | undefined> {
  const server = createServer().listen(address);
  try {
    await once(server, 'listening');
    return server;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') return undefined;
    throw error;
  }
}
