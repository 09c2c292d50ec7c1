import type { Global } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { messageOf } from '@pipeloom/sys-native';
import type { Catalog } from '../graph/catalog.js';
import type { DeviceKind, GraphNode } from '../graph/graph.js';
import { linkEnd } from '../graph/node-state.js';
import type { Recovery } from '../graph/recovery.js';
import { deviceKindOf } from '../graph/roles.js';
import type { Stream } from './stream.js';

const log = logger('pulse.stream');

/** The playback and record streams of all clients. */
export class StreamTable {
  readonly #all = new Set<Stream>();
  readonly #byIndex = new Map<number, Stream>();
  readonly #byNodeId = new Map<number, Stream>();
  readonly #ever = { count: 0, bytes: 0 };

  get(index: number): Stream | undefined {
    return this.#byIndex.get(index);
  }

  add(stream: Stream): void {
    this.#all.add(stream);
    this.#ever.count++;
    this.#ever.bytes += stream.ring.size;
  }

  /** Call it once the view shows the stream's node. */
  place(stream: Stream, node: GraphNode): void {
    this.#byIndex.set(stream.index, stream);
    this.#byNodeId.set(node.id, stream);
  }

  delete(stream: Stream): void {
    this.#all.delete(stream);
    if (this.#byIndex.get(stream.index) === stream) this.#byIndex.delete(stream.index);
  }

  on(deviceIndex: number): Stream[] {
    return [...this.#all].filter(({ device }) => device?.index === deviceIndex);
  }

  anyActiveOn(deviceIndex: number): boolean {
    return this.on(deviceIndex).some(({ corked }) => !corked);
  }

  /** Those that go where the default goes. */
  followersOf(kind: DeviceKind, catalog: Catalog): Stream[] {
    const onDefault = this.on(catalog.indexOf(catalog.defaultDevice(kind)));
    return onDefault.filter((stream) => deviceKindOf(stream.role) === kind && stream.followsDefault);
  }

  memory(): { count: number; bytes: number; countEver: number; bytesEver: number } {
    const bytes = [...this.#all].reduce((sum, { ring }) => sum + ring.size, 0);
    return {
      count: this.#all.size,
      bytes,
      countEver: this.#ever.count,
      bytesEver: this.#ever.bytes % 2 ** 32,
    };
  }

  /** Tells each stream when its links change. */
  follow({ graph }: Catalog): void {
    const touched = new Set<Stream | undefined>();
    const touch = (object: Global): void => {
      if (object.kind !== 'Link') return;
      for (const end of ['input', 'output'] as const) touched.add(this.#byNodeId.get(linkEnd(object, end)));
    };
    this.#byNodeId.clear();
    graph.view.listen({
      added: touch,
      changed: touch,
      removed: (object) => (object.kind === 'Node' ? this.#byNodeId.delete(object.id) : touch(object)),
      updated: () => {
        for (const stream of touched) stream?.reviewLinks();
        touched.clear();
      },
    });
  }

  noteLoss(lost: Catalog): void {
    for (const stream of this.#all) stream.noteLoss(lost);
  }

  /** Gives every stream a node in a new graph. */
  async rebuild(catalog: Catalog, recovery: Recovery): Promise<void> {
    const rebuild = async (stream: Stream): Promise<void> => {
      await recovery.readyFor(
        stream.device?.index,
        stream.followsDefault ? deviceKindOf(stream.role) : undefined,
      );
      if (!stream.isClosed) await stream.attach(catalog);
    };
    const failed = (stream: Stream, error: unknown): void => {
      if (catalog.graph.core.isOpen) stream.kill(`it cannot be made again: ${messageOf(error)}`);
      else log.debug(`the daemon has gone again: ${messageOf(error)}`);
    };
    await Promise.all(
      [...this.#all].map((stream) => rebuild(stream).catch((error: unknown) => failed(stream, error))),
    );
  }
}
