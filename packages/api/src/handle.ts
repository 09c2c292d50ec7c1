import { EventEmitter } from 'node:events';
import { ExportedNode, type GraphView } from '@pipeloom/client';
import type { Closable } from '@pipeloom/context';
import type { MediaNode } from '@pipeloom/graph';
import { pastGuards, SystemError } from '@pipeloom/sys-native';
import { onAbort, unlessAborted } from './abort.js';
import { asSystemError, type Session } from './session.js';

export interface Made extends Closable {
  readonly id: number | undefined;
}

/** `fail` ends the handle with an error. */
export type Maker<Thing extends Made> = (view: GraphView, fail: (error: Error) => void) => Promise<Thing>;

/** Keeps something in the graph for as long as the session lasts, by making it again for each daemon. */
export class GraphHandle<Thing extends Made> extends EventEmitter {
  #thing: Thing | undefined;
  #closing: Promise<void> | undefined;
  #failure: Error | undefined;
  #isOpen = false;
  readonly #stops: (() => void)[] = [];

  get id(): number | undefined {
    return this.#thing?.id;
  }

  /** Throws once the handle is closed. */
  protected get thing(): Thing {
    if (this.#closing || !this.#thing) throw this.#failure ?? new SystemError('EBADF', 'it is closed');
    return this.#thing;
  }

  async open(session: Session, signal: AbortSignal | undefined, make: Maker<Thing>): Promise<this> {
    const fail = pastGuards((error: Error): void => {
      if (this.#closing) return;
      this.#failure = error;
      void this.close();
      if (this.#isOpen) this.emit('error', error);
    });
    const attach = async (view: GraphView): Promise<void> => {
      this.#thing = await make(view, fail);
      if (this.#closing) await this.#thing.close();
      else await view.settled();
    };
    this.#stops.push(
      session.listen({
        attached: (view) =>
          void attach(view).catch((error: unknown) => view.core.isOpen && fail(asSystemError(error))),
        ended: (error) => (error ? fail(error) : void this.close()),
      }),
      onAbort(signal, () => void this.close()),
    );
    try {
      await unlessAborted(attach(session.view), signal);
      if (this.#failure) throw this.#failure;
    } catch (error) {
      await this.close();
      throw error;
    }
    this.#isOpen = true;
    return this;
  }

  close(): Promise<void> {
    for (const stop of this.#stops.splice(0)) stop();
    return (this.#closing ??= Promise.resolve(this.#thing?.close()).then(() => void this.emit('close')));
  }
}

/** Exports a node, and resolves once it has its id. */
export async function exportNode<Kind extends MediaNode>(
  { core }: GraphView,
  node: Kind,
  fail: (error: Error) => void,
): Promise<ExportedNode<Kind>> {
  const exported = new ExportedNode(core, node);
  exported.listen({
    error: fail,
    closed: (cause) =>
      cause === 'removed' && fail(new SystemError('ENOENT', 'its node was removed from the graph')),
  });
  await exported.bound();
  return exported;
}
