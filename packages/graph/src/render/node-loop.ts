import type { Epoll, PollHandler } from '@pipeloom/sys-native';

/** One node's share of the thread's loop. A throw in one of its handlers goes to `failed`, and no further. */
export class NodeLoop {
  readonly #loop: Epoll;
  readonly #failed: (error: unknown) => void;
  readonly #fds = new Set<number>();
  #closed = false;

  constructor(loop: Epoll, failed: (error: unknown) => void) {
    this.#loop = loop;
    this.#failed = failed;
  }

  add(fd: number, events: number, handler: PollHandler): void {
    if (this.#closed) return;
    this.#loop.add(fd, events, (ready) => {
      try {
        handler(ready);
      } catch (error) {
        this.#failed(error);
      }
    });
    this.#fds.add(fd);
  }

  change(fd: number, events: number): void {
    if (this.#fds.has(fd)) this.#loop.change(fd, events);
  }

  /** Call it before the descriptor closes. */
  remove(fd: number): void {
    if (this.#fds.delete(fd)) this.#loop.remove(fd);
  }

  /** Takes all of the node's descriptors out of the loop, for good. */
  close(): void {
    this.#closed = true;
    for (const fd of this.#fds) {
      try {
        this.remove(fd);
      } catch {
        // The node has closed it already, which took it out of the kernel's set.
      }
    }
  }
}
