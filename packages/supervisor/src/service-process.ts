import { type ChildProcess, spawn } from 'node:child_process';
import { PROGRAM } from './program.js';
import type { ServiceName } from './services.js';
import type { Site } from './site.js';
import type { ServiceRun } from './supervisor.js';

const STDERR = 2;
const NOTIFIER = 3;
/** A little more than a service allows itself for closing. */
const KILL_AFTER_MS = 4000;

export class ServiceProcess implements ServiceRun {
  readonly ended: Promise<string>;
  readonly ready: Promise<boolean>;
  readonly #child: ChildProcess;

  constructor(name: ServiceName, site: Site) {
    const listeners = name === 'session-manager' ? [] : site.listeners;
    const child = spawn(process.execPath, [PROGRAM, name], {
      // Its own session keeps Ctrl-C from it, so that the supervisor can stop things in order.
      detached: true,
      stdio: ['pipe', STDERR, STDERR, 'pipe', ...listeners],
      env: {
        ...site.serviceEnv,
        PIPELOOM_SUPERVISOR_PID: String(process.pid),
        PIPEWIRE_NOTIFICATION_FD: String(NOTIFIER),
        PIPELOOM_LISTEN_FDS: listeners.map((_, index) => NOTIFIER + 1 + index).join() || undefined,
        // It belongs to the supervisor, or to the command that `pipeloom run` runs.
        NOTIFY_SOCKET: undefined,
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
      const notifier = child.pid === undefined ? undefined : child.stdio[NOTIFIER];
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
