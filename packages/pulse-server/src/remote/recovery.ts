import { logger } from '@pipeloom/context';
import { messageOf } from '@pipeloom/sys-native';
import type { Catalog } from './catalog.js';
import { hasVolume, routeOf, sendVolume, type Volume, volumeOf } from './node-state.js';
import type { DeviceKind, GraphNode } from './remote.js';
import { identityOf, nodeName, type NodeRole } from './roles.js';

const log = logger('pulse.daemon');

/** How long a device or a default may take to come back before streams go on without it. */
const RETURN_MS = 3000;
const KINDS = ['sink', 'source'] as const;

interface Remembered {
  readonly role: NodeRole;
  readonly index: number;
  /** Undefined where a card keeps it. */
  readonly volume: Volume | undefined;
}

/** What a dead daemon's graph held beyond streams and modules: the defaults, and the volumes of devices. */
export class Recovery {
  readonly #nodes: Remembered[] = [];
  readonly #defaults = new Map<DeviceKind, { current: string | undefined; configured: string | undefined }>();
  readonly #restored = new Map<number | DeviceKind, Promise<unknown>>();

  /** @param lost The catalog of the graph that is gone. */
  constructor(lost: Catalog) {
    const { remote } = lost;
    for (const role of ['sink', 'source', 'sinkInput', 'sourceOutput'] as const) {
      for (const node of lost.all(role).filter((node) => identityOf(node) !== undefined)) {
        const volume = routeOf(remote, node) ? undefined : volumeOf(remote, node, role);
        this.#nodes.push({ role, index: lost.indexOf(node), volume });
      }
    }
    for (const kind of KINDS) {
      this.#defaults.set(kind, {
        current: remote.defaultName(kind),
        configured: remote.defaultName(kind, true),
      });
    }
  }

  /** Puts each thing back as soon as the new graph is ready for it. */
  start(catalog: Catalog): void {
    const report = (error: unknown): void => log.info(`cannot restore a setting: ${messageOf(error)}`);
    for (const node of this.#nodes) {
      const done = Promise.all([this.#restored.get(node.index), restoreNode(catalog, node).catch(report)]);
      this.#restored.set(node.index, done);
    }
    for (const kind of KINDS) this.#restored.set(kind, this.#restoreDefault(catalog, kind).catch(report));
  }

  /** Resolves when a stream can start without playing in the wrong place, or at the wrong volume. */
  async readyFor(device: number | undefined, followedDefault: DeviceKind | undefined): Promise<void> {
    await Promise.all(
      [device, followedDefault].map(async (key) => key !== undefined && this.#restored.get(key)),
    );
  }

  async #restoreDefault({ remote }: Catalog, kind: DeviceKind): Promise<void> {
    const { current, configured } = this.#defaults.get(kind) ?? {};
    if (configured) {
      await remote.until('the session manager', () => remote.metadata('default'), RETURN_MS);
      if (remote.defaultName(kind, true) !== configured) remote.configureDefault(kind, configured);
    }
    if (current)
      await remote.until(`default ${kind} ${current}`, () => remote.defaultName(kind) === current, RETURN_MS);
  }
}

async function restoreNode(catalog: Catalog, { role, index, volume }: Remembered): Promise<void> {
  const { remote } = catalog;
  // The session manager sets a saved volume before it makes the ports. Ours may be newer, so it comes after.
  const configured = (): GraphNode | undefined => {
    const node = catalog.get(role, index);
    return node && remote.view.portsOf(node.id).length > 0 ? node : undefined;
  };
  const node = await remote.until(`${role} ${index}`, configured, RETURN_MS);
  if (!volume || hasVolume(volumeOf(remote, node, role, volume.gains.length), volume)) return;
  log.debug(`restoring the volume of ${nodeName(node)}`);
  await sendVolume(remote, node, role, volume.gains.length > 0 ? volume : { mute: volume.mute });
}
