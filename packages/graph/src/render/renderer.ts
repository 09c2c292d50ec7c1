import type { Address, Epoll } from '@pipeloom/sys-native';
import type { Batch, Report } from './commands.js';
import { type PluginLoader, RenderNode } from './render-node.js';
import type { TimeSource } from './time-source.js';
import { Waker } from './waker.js';

export interface RendererSetup {
  /** `THREAD_SCRATCH_SIZE` bytes. */
  readonly scratch: Address;
  /** Written after a pass in which a node asked for the control thread. */
  readonly cycleFd: number;
  readonly time: TimeSource;
  readonly loader: PluginLoader;
  readonly report: (report: Report) => void;
}

/** The render halves of all nodes of a process. It knows nothing of the thread that runs it. */
export class Renderer {
  readonly loop: Epoll;
  readonly #setup: RendererSetup;
  readonly #waker: Waker;
  readonly #nodes = new Map<number, RenderNode>();

  constructor(setup: RendererSetup) {
    this.#setup = setup;
    this.#waker = new Waker(setup.scratch, setup.cycleFd, setup.time);
    this.loop = this.#waker.loop;
  }

  /** Whether some node runs in cycles that follow each other without a pause. */
  get freewheels(): boolean {
    return this.#waker.freewheelers > 0;
  }

  apply({ serial, commands }: Batch): void {
    const { loader, report } = this.#setup;
    for (const [handle, command] of commands) {
      if (command.op === 'create') {
        this.#nodes.set(
          handle,
          new RenderNode(command, this.#waker, loader, (news) =>
            report({ kind: 'node', handle, report: news }),
          ),
        );
      } else {
        this.#nodes.get(handle)?.apply(command);
        if (command.op === 'destroy') this.#nodes.delete(handle);
      }
    }
    // Signals still queued name descriptors that the control thread closes once it has the confirmation.
    this.#waker.flush();
    report({ kind: 'applied', serial });
  }

  /** Waits up to `timeout` ms (-1: for ever) for a descriptor, and runs all that can run then. */
  pass(timeout: number): void {
    this.loop.dispatch(timeout);
    this.#waker.flush();
  }
}
