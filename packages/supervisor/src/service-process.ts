import { type ChildProcess, spawn } from 'node:child_process';
import type { Environment } from '@pipeloom/context';
import { PROGRAM } from './program.js';
import type { ServiceName } from './services.js';
import type { ServiceRun } from './supervisor.js';

const STDERR = 2;
/** A little more than a service allows itself for closing. */
const KILL_AFTER_MS = 4000;

export class ServiceProcess implements ServiceRun {
  readonly ended: Promise<string>;
  readonly ready: Promise<boolean>;
  readonly #child: ChildProcess;

  constructor(name: ServiceName, env: Environment) {
    const child = spawn(process.execPath, [PROGRAM, name], {
      // Its own session keeps Ctrl-C from it, so that the supervisor can stop things in order.
      detached: true,
      stdio: ['pipe', STDERR, STDERR, 'pipe'],
      env: {
        ...env,
        PIPELOOM_SUPERVISOR_PID: String(process.pid),
        PIPEWIRE_NOTIFICATION_FD: '3',
        // No service speaks TLS, and Node would parse these certificates at each start.
        NODE_EXTRA_CA_CERTS: undefined,
        ...(name === 'daemon' ? {} : { PIPEWIRE_CONFIG_NAME: undefined, PIPEWIRE_CORE: undefined }),
      },
    });
    this.#child = child;
    this.ended = new Promise((resolve) => {
      child.on('error', (error) => resolve(`could not be started (${error.message})`));
      child.on('exit', (code, signal) =>
        resolve(signal ? `was killed by ${signal}` : `exited with code ${code ?? 0}`),
      );
    });
    this.ready = new Promise((resolve) => {
      const notifier = child.pid === undefined ? undefined : child.stdio[3];
      notifier?.once('data', () => resolve(true)).on('error', () => resolve(false));
      void this.ended.then(() => {
        notifier?.destroy();
        resolve(false);
      });
    });
  }

  release(): void {
    this.#child.stdin?.destroy();
  }

  async stop(): Promise<void> {
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), KILL_AFTER_MS);
    this.#child.kill('SIGTERM');
    this.#child.kill('SIGCONT');
    await this.ended;
    clearTimeout(timer);
  }
}
