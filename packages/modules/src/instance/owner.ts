import { type Closable, logger } from '@pipeloom/context';
import { type EventMap, Hooks, type Listeners } from '@pipeloom/spa';
import { Guard, messageOf, SystemError } from '@pipeloom/sys-native';

const log = logger('pw.module');

interface OwnerEvents {
  /** It has ended by itself. `closed` follows. */
  failed: [error: Error];
  /** For whatever reason. */
  closed: [];
}

/** The owner of all that a loaded module has made. A throw in anything that runs under its guard ends it. */
export class Owner extends Hooks<OwnerEvents> {
  readonly name: string;
  readonly guard: Guard = new Guard((error) => this.#fail(error));
  readonly #parts: Closable[] = [];
  #closing: Promise<void> | undefined;
  #failure: Error | undefined;

  constructor(name: string) {
    super();
    this.name = name;
  }

  get isClosed(): boolean {
    return this.guard.isClosed;
  }

  /**
   * Parts are closed in the reverse of the order in which they were added. If the module has ended meanwhile, this
   * closes the part and throws, so that a start that was waiting makes no more.
   */
  own<Part extends Closable>(part: Part): Part {
    if (this.isClosed) void this.#closePart(part);
    else this.#parts.push(part);
    this.requireOpen();
    return part;
  }

  /** Listens under the guard, until the module ends or the result is called. */
  follow<Events extends EventMap<Events>>(source: Hooks<Events>, listeners: Listeners<Events>): () => void {
    return this.guard.onClose(source.listen(this.guard.wrapAll(listeners)));
  }

  /** Throws why the module has ended, if it has. */
  requireOpen(): void {
    if (this.isClosed) throw this.#failure ?? new SystemError('ECANCELED', 'it was unloaded meanwhile');
  }

  /** Runs the module's start. If that fails, or the module ends meanwhile, nothing of it is left. */
  async open(start: () => unknown): Promise<void> {
    try {
      this.requireOpen();
      await start();
      this.requireOpen();
    } catch (error) {
      const cause = this.#failure ?? error;
      await this.close();
      throw cause;
    }
  }

  /** Never rejects. */
  close(): Promise<void> {
    if (this.isClosed) return this.#closing ?? Promise.resolve();
    this.guard.close();
    return (this.#closing = this.#closeParts());
  }

  #fail(error: Error): void {
    this.#failure = error;
    // The throw may come from a listener that one of the parts is still calling.
    this.#closing = Promise.resolve().then(() => this.#closeParts());
    this.emit('failed', error);
  }

  async #closeParts(): Promise<void> {
    const parts = this.#parts.splice(0).reverse();
    const closed = Promise.all(parts.map((part) => this.#closePart(part)));
    this.emit('closed');
    await closed;
  }

  async #closePart(part: Closable): Promise<void> {
    try {
      await part.close();
    } catch (error) {
      log.warn(`cannot close a part of ${this.name}: ${messageOf(error)}`);
    }
  }
}
