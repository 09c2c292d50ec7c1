import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { SystemError } from '@pipeloom/sys-native';
import { onAbort } from './abort.js';
import type { Server, ServerOptions } from './types.js';

/** The server lasts as long as this command, which tells where it is and then waits for the end of its input. */
const KEEPER = `printf '%s\\n%s\\n' "$PIPEWIRE_RUNTIME_DIR" "\${PIPEWIRE_REMOTE:-pipewire-0}"; read -r _`;

/** Starts a private server, as `pipeloom run` does, and resolves once it can be used. */
export async function startServer({ env, signal }: ServerOptions = {}): Promise<Server> {
  signal?.throwIfAborted();
  const command = fileURLToPath(new URL('../../tools/dist/bin/pipeloom.js', import.meta.url));
  const child = spawn(process.execPath, [command, 'run', '--', '/bin/sh', '-c', KEEPER], {
    env: { ...process.env, ...env },
  });
  const ended = once(child, 'close');
  let log = '';
  child.stderr.on('data', (chunk: Buffer) => (log = (log + chunk.toString()).slice(-2000)));
  const close = async (): Promise<void> => {
    child.kill();
    await ended;
  };
  child.on(
    'close',
    onAbort(signal, () => void close()),
  );

  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const [folder, name] = [await lines.next(), await lines.next()];
  if (folder.done === true || name.done === true) {
    await ended;
    signal?.throwIfAborted();
    throw new SystemError('ECHILD', `the server has not started: ${log.trim()}`);
  }
  const variables = {
    PIPEWIRE_RUNTIME_DIR: folder.value,
    PIPEWIRE_REMOTE: name.value,
    PULSE_SERVER: `unix:${join(folder.value, 'pulse/native')}`,
  };
  return { remote: join(folder.value, name.value), env: variables, close };
}
