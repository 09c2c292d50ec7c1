import { logger } from '@pipeloom/context';
import { SystemError } from '@pipeloom/sys-native';
import { SERVICE_NAMES, type ServiceName } from './services.js';

/** The pause before each restart in a row. One more death after the last is a crash loop. */
const BACK_OFF_MS = [0, 50, 100, 200, 400, 800, 1600];
/** A service that was ready for this long starts the row afresh. */
const STABLE_MS = 3000;
const log = logger('pw.supervisor');

/** One run of a service. It loads its code, and then waits for `release`. */
export interface ServiceRun {
  /** Resolves with how it ended, such as "was killed by SIGKILL". */
  readonly ended: Promise<string>;
  /** Resolves with false if it ends before it is ready. */
  readonly ready: Promise<boolean>;
  release(): void;
  stop(): Promise<void>;
}

/** The processes and the time that a supervisor works with. */
export interface Host {
  launch(name: ServiceName): ServiceRun;
  /** In milliseconds. */
  now(): number;
  /** Resolves with false if the signal cuts it short. */
  pause(ms: number, signal: AbortSignal): Promise<boolean>;
}

/** Keeps the three services running. */
export class Supervisor {
  /** Resolves when all are ready for the first time. Rejects if one ends before that. */
  readonly ready: Promise<void>;
  /** Rejects when a service does not start or keeps dying. The owner then calls `stop`. */
  readonly failed: Promise<never>;
  readonly #host: Host;
  readonly #processes = new Map<ServiceName, ServiceRun>();
  readonly #stopping = new AbortController();
  /** Those that are ready now. */
  readonly #serving = new Set<ServiceName>();
  #started = false;
  #onReady: (() => void) | undefined;

  constructor(host: Host) {
    this.#host = host;
    const allReady = new Promise<void>((resolve) => (this.#onReady = resolve));
    this.failed = new Promise((_, reject) => {
      for (const name of SERVICE_NAMES) this.#keepRunning(name).catch(reject);
    });
    this.ready = Promise.race([allReady, this.failed]);
  }

  /** Stops the daemon last, so that the others do not take its end for a crash. */
  async stop(): Promise<void> {
    this.#stopping.abort();
    for (const name of SERVICE_NAMES.toReversed()) await this.#processes.get(name)?.stop();
  }

  async #keepRunning(name: ServiceName): Promise<void> {
    const { signal } = this.#stopping;
    for (let deaths = 0; ; deaths++) {
      const { how, servedMs } = await this.#runOnce(name);
      if (signal.aborted) return;
      if (!this.#started) throw new SystemError('ECHILD', `cannot start: the ${name} ${how}`);

      if (servedMs >= STABLE_MS) deaths = 0;
      const pause = BACK_OFF_MS[deaths];
      if (pause === undefined) {
        throw new SystemError(
          'ECHILD',
          `giving up: the ${name} died ${deaths + 1} times in a row, and last ${how}`,
        );
      }
      log.warn(`the ${name} ${how}; restarting it${pause > 0 ? ` in ${pause} ms` : ''}`);
      if (!(await this.#host.pause(pause, signal))) return;
    }
  }

  async #runOnce(name: ServiceName): Promise<{ how: string; servedMs: number }> {
    const service = this.#host.launch(name);
    this.#processes.set(name, service);
    this.#advance();
    const readyAt = (await service.ready) ? this.#host.now() : Infinity;
    if (readyAt < Infinity) {
      this.#serving.add(name);
      this.#advance();
    }
    const how = await service.ended;
    this.#serving.delete(name);
    return { how, servedMs: this.#host.now() - readyAt };
  }

  /** Lets the first service that is not ready go on, since all before it are. */
  #advance(): void {
    const next = SERVICE_NAMES.find((name) => !this.#serving.has(name));
    if (next !== undefined) return this.#processes.get(next)?.release();
    this.#started = true;
    this.#onReady?.();
  }
}
