import type { Global } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import type { Dict } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import type { Catalog } from '../remote/catalog.js';
import { linkEnd } from '../remote/node-state.js';
import type { Recovery } from '../remote/recovery.js';
import type { DeviceKind, GraphNode } from '../remote/remote.js';
import { deviceKindOf } from '../remote/roles.js';
import type { Stream, StreamHost } from './stream.js';

const log = logger('pulse.stream');

/** The playback and record streams of all clients. */
export class StreamTable implements StreamHost {
  readonly configured: (props: Dict) => Dict;
  readonly #all = new Set<Stream>();
  readonly #byIndex = new Map<number, Stream>();
  readonly #byNodeId = new Map<number, Stream>();
  readonly #ever = { count: 0, bytes: 0 };
  /** The indexes of the devices that a client has suspended. */
  readonly #suspended = new Set<number>();

  constructor(configured: (props: Dict) => Dict) {
    this.configured = configured;
  }

  get(index: number): Stream | undefined {
    return this.#byIndex.get(index);
  }

  add(stream: Stream): void {
    this.#all.add(stream);
    this.#ever.count++;
    this.#ever.bytes += stream.ring.size;
  }

  place(stream: Stream, node: GraphNode): void {
    this.#byIndex.set(stream.index, stream);
    this.#byNodeId.set(node.id, stream);
  }

  delete(stream: Stream): void {
    this.#all.delete(stream);
    if (this.#byIndex.get(stream.index) === stream) this.#byIndex.delete(stream.index);
  }

  isSuspended(deviceIndex: number): boolean {
    return this.#suspended.has(deviceIndex);
  }

  setSuspended(deviceIndex: number, suspended: boolean): void {
    this.#suspended[suspended ? 'add' : 'delete'](deviceIndex);
    for (const stream of this.#on(deviceIndex)) stream.guard.run(() => stream.reviewActivity());
  }

  anyActiveOn(deviceIndex: number): boolean {
    return this.#on(deviceIndex).some(({ corked }) => !corked);
  }

  /** Those that go where the default goes. */
  followingDefault(kind: DeviceKind, catalog: Catalog): Stream[] {
    const onDefault = this.#on(catalog.indexOf(catalog.defaultDevice(kind)));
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
  follow({ remote }: Catalog): void {
    const touched = new Set<Stream | undefined>();
    const touch = (object: Global): void => {
      if (object.kind !== 'Link') return;
      for (const end of ['input', 'output'] as const) touched.add(this.#byNodeId.get(linkEnd(object, end)));
    };
    this.#byNodeId.clear();
    remote.view.listen({
      added: touch,
      changed: touch,
      removed: (object) => (object.kind === 'Node' ? this.#byNodeId.delete(object.id) : touch(object)),
      updated: () => {
        for (const stream of touched) stream?.guard.run(() => stream.reviewLinks());
        touched.clear();
      },
    });
  }

  noteLoss(lost: Catalog): void {
    for (const stream of this.#all) stream.guard.run(() => stream.noteLoss(lost));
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
      if (catalog.remote.core.isOpen)
        stream.guard.run(() => stream.lose(`it cannot be made again: ${messageOf(error)}`));
      else log.debug(`the daemon has gone again: ${messageOf(error)}`);
    };
    await Promise.all(
      [...this.#all].map((stream) => rebuild(stream).catch((error: unknown) => failed(stream, error))),
    );
  }

  #on(deviceIndex: number): Stream[] {
    return [...this.#all].filter(({ device }) => device?.index === deviceIndex);
  }
}
