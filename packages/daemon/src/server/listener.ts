import { logger } from '@pipeloom/context';
import { Acceptor, messageOf } from '@pipeloom/sys-native';

const log = logger('mod.protocol-native');
/** A program that retries in a loop must not fill the log. */
const REFUSAL_LOG_MS = 1000;

/** Turns the connections of one listening socket, which it does not own, into clients. */
export class Listener {
  readonly #acceptor: Acceptor;
  #lastRefusal = -Infinity;

  /** `admit` takes over each socket, even when it throws. */
  constructor(fd: number, admit: (socket: number) => unknown) {
    this.#acceptor = new Acceptor(fd, {
      accepted: (socket) => {
        try {
          admit(socket);
        } catch (error) {
          this.#refused(error);
        }
      },
      refused: (error) => this.#refused(error),
    });
  }

  close(): void {
    this.#acceptor.close();
  }

  #refused(error: unknown): void {
    if (performance.now() - this.#lastRefusal < REFUSAL_LOG_MS) return;
    this.#lastRefusal = performance.now();
    log.warn(`refused a client: ${messageOf(error)}`);
  }
}
