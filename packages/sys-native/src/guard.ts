import type { PollHandler } from './epoll.js';
import { messageOf } from './errors.js';
import { FdWatcher } from './fd-watcher.js';

/**
 * Runs the listeners, timers and descriptor handlers of one owner on the control thread: a module, a device, a
 * monitor. The first throw or rejection among them closes the guard and goes to `failed`, whose job is to end the
 * owner and to say so. Nothing that belongs to a closed guard is called again.
 */
export class Guard {
  readonly #failed: (error: Error) => void;
  readonly #stops = new Set<() => void>();
  #closed = false;

  constructor(failed: (error: Error) => void) {
    this.#failed = failed;
  }

  get isClosed(): boolean {
    return this.#closed;
  }

  /** Calls `action` now. It may be async. */
  run(action: () => unknown): void {
    if (this.#closed) return;
    try {
      this.#follow(action());
    } catch (error) {
      this.fail(error);
    }
  }

  /** Makes a listener for any emitter. It makes no closure when it is called, which may be in each cycle. */
  wrap<Args extends unknown[]>(listener: (...args: Args) => unknown): (...args: Args) => void {
    return (...args) => {
      if (this.#closed) return;
      try {
        this.#follow(listener(...args));
      } catch (error) {
        this.fail(error);
      }
    };
  }

  #follow(result: unknown): void {
    const promise = result as Partial<PromiseLike<unknown>> | null | undefined;
    if (typeof promise?.then === 'function') promise.then(undefined, (error: unknown) => this.fail(error));
  }

  /** Wraps each listener of a set. */
  wrapAll<Listeners extends object>(listeners: Listeners): Listeners {
    const entries = Object.entries(listeners) as [string, ((...args: unknown[]) => unknown) | undefined][];
    return Object.fromEntries(entries.map(([name, each]) => [name, each && this.wrap(each)])) as Listeners;
  }

  /** Calls `stop` when the guard closes, such as the remover of a listener. The result calls it earlier. */
  onClose(stop: () => void): () => void {
    const once = (): void => {
      if (this.#stops.delete(once)) stop();
    };
    this.#stops.add(once);
    if (this.#closed) once();
    return once;
  }

  /** Returns what cancels the timer. */
  after(ms: number, action: () => unknown): () => void {
    const timer = setTimeout(() => {
      cancel();
      this.run(action);
    }, ms);
    const cancel = this.onClose(() => clearTimeout(timer));
    return cancel;
  }

  /** Returns what cancels the timer. */
  every(ms: number, action: () => unknown): () => void {
    const timer = setInterval(() => this.run(action), ms);
    return this.onClose(() => clearInterval(timer));
  }

  /** Close the result, or the guard, before the descriptor. */
  watch(fd: number, events: number, handler: PollHandler): Pick<FdWatcher, keyof FdWatcher> {
    const watcher = new FdWatcher(fd, events, this.wrap(handler));
    return {
      setEvents: (wanted) => watcher.setEvents(wanted),
      keepAlive: (holding) => watcher.keepAlive(holding),
      close: this.onClose(() => watcher.close()),
    };
  }

  /** Ends the owner as a throw would. */
  fail(error: unknown): void {
    if (this.#closed) return;
    this.close();
    const isError = typeof error === 'object' && error !== null && 'message' in error;
    this.#failed(isError ? (error as Error) : new Error(messageOf(error)));
  }

  close(): void {
    this.#closed = true;
    for (const stop of [...this.#stops].reverse()) stop();
  }
}

/**
 * Wraps a listener that runs the code of a user's program. A throw there is no fault of the owner, so it passes the
 * guard by and becomes an uncaught exception, as from any of Node's emitters.
 */
export function pastGuards<Args extends unknown[]>(
  listener: (...args: Args) => unknown,
): (...args: Args) => void {
  return (...args) => {
    try {
      listener(...args);
    } catch (error) {
      process.nextTick(() => {
        throw error;
      });
    }
  };
}
