import { ExportedMetadata, type Core } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { declareKey, kind, dictInt, dictOf, jsonValue, ParamId, tryParseJson } from '@pipeloom/spa';
import { policyKey } from '../config/policy-key.js';
import type { Policy } from '../config/policy.js';
import type { Successors } from '../devices/monitor/former-nodes.js';
import { isLouder } from '../devices/policy/port-settings.js';
import type { Wishes } from '../linking/wishes.js';
import { ownLayout } from '../nodes/audio-layout.js';
import type { ManagedNode } from '../nodes/managed-node.js';
import type { NodeTable } from '../nodes/node-table.js';
import {
  isSameLevel,
  levelsFromProps,
  levelsToProps,
  toSavedStream,
  type SavedStream,
} from './saved-stream.js';
import type { StateFile } from './state-file.js';

const RESTORES = {
  props: policyKey('state.restore-props', kind.boolean),
  target: policyKey('state.restore-target', kind.boolean),
};
const DEFAULT_VOLUME = policyKey('state.default-volume', kind.clamped(kind.number(0, 1000)));
/** Hardware that has no ports, and is to start as quietly as a card's. */
const CARD_VOLUME = policyKey('pipeloom.card-volume', kind.boolean);
/** Such a node refuses a saved volume, and its own must not replace that. */
const LOCKS_VOLUME = declareKey('object', 'channelmix.lock-volumes', kind.boolean);
const KEEPS_VOLUME = policyKey('pipeloom.keep-volume', kind.boolean);
const KEEPS_MUTE = policyKey('pipeloom.keep-mute', kind.boolean);

const log = logger('s-state');

/** What tells one application from another, best first. */
const IDENTITIES = ['application.id', 'application.name', 'media.name', 'node.name'].map(
  (name) => policyKey(name, kind.text).name,
);
/** Keys are cut here, since clients choose the names in them. */
const MAX_KEY_LENGTH = 512;
const METADATA_PREFIX = 'restore.stream.';

/**
 * Saves and restores volume, mute and target. The `route-settings` metadata shows what is saved and lets mixers
 * edit it, under keys such as `restore.stream.Output/Audio.application.name:mpv`.
 */
export class StreamMemory {
  readonly #policy: Policy;
  readonly #saved: StateFile<SavedStream>;
  readonly #wishes: Wishes;
  readonly #nodes: NodeTable;
  readonly #successors: Successors;
  readonly #metadata: ExportedMetadata;
  /** The levels that each node last showed. Only a change is saved, never what a node came with. */
  readonly #seen = new WeakMap<ManagedNode, SavedStream>();

  constructor(
    core: Core,
    nodes: NodeTable,
    wishes: Wishes,
    policy: Policy,
    saved: StateFile<SavedStream>,
    successors: Successors,
  ) {
    this.#nodes = nodes;
    this.#successors = successors;
    this.#policy = policy;
    this.#saved = saved;
    this.#wishes = wishes;
    this.#metadata = new ExportedMetadata(core, 'route-settings');
    for (const [key] of saved.entries()) this.#publish(key);
    this.#metadata.on('changed', ({ subject, key, value }) => subject === 0 && this.#edited(key, value));
    core.on(
      'closed',
      saved.on('dropped', (key) => this.#publish(key)),
    );
    wishes.on('moved', (stream, name) => {
      if (this.#keeps(stream, 'target')) this.#update(stream, { 'target-node': name });
    });
    nodes.listen({
      added: (node) => {
        if (!node.isAdopted) this.#restoreTarget(node);
        this.#levelsChanged(node);
      },
      paramsChanged: (node, ids) => ids.includes(ParamId.Props) && this.#levelsChanged(node),
    });
  }

  /** For an adopted stream: its saved target counts only if that is where it is, so that nothing moves. */
  confirmTarget(stream: ManagedNode): void {
    if (this.#targetsOf(stream).includes(stream.target?.name ?? '')) this.#restoreTarget(stream);
  }

  #keeps(node: ManagedNode, what: 'props' | 'target'): boolean {
    const { features, settings } = this.#policy;
    // The volume of a card's node is saved with its route.
    const hasRoutes = (dictInt(node.props, 'device.routes') ?? 0) > 0;
    const allowed = RESTORES[what].read(node.props) ?? true;
    return (
      features.has('hooks.stream.state') &&
      settings.get(`node.stream.restore-${what}`) &&
      allowed &&
      !hasRoutes
    );
  }

  #keyOf({
    props,
    isStream,
    mediaClass,
  }: Pick<ManagedNode, 'props' | 'isStream' | 'mediaClass'>): string | undefined {
    const keyFor = (name: string): string =>
      `${mediaClass.replace(/^Stream\//, '')}.${name}:${props.get(name) ?? ''}`.slice(0, MAX_KEY_LENGTH);
    // Event sounds share one volume, and so does any role that a mixer has made an entry for.
    const byRole = props.get('media.role') === 'Notification' || this.#saved.get(keyFor('media.role'));
    const names = isStream ? [...(byRole ? ['media.role'] : []), ...IDENTITIES] : ['node.name'];
    const name = names.find((candidate) => props.get(candidate));
    return name && keyFor(name);
  }

  #savedFor(node: ManagedNode): SavedStream {
    const { isStream, mediaClass } = node;
    const former = isStream ? [] : this.#successors.formerNamesOf(node);
    const keys = [node.props, ...former.map((name) => dictOf({ 'node.name': name }))].map((props) =>
      this.#keyOf({ props, isStream, mediaClass }),
    );
    return keys.flatMap((key) => this.#saved.get(key ?? '') ?? [])[0] ?? {};
  }

  /** The name of a stream's saved target, and those of the nodes that have taken its place. */
  #targetsOf(stream: ManagedNode): string[] {
    const name = this.#savedFor(stream)['target-node'];
    if (!name) return [];
    return [
      ...new Set([name, ...this.#successors.named(name, [...this.#nodes.devices]).map((node) => node.name)]),
    ];
  }

  #restoreTarget(node: ManagedNode): void {
    const names = node.isStream && this.#keeps(node, 'target') ? this.#targetsOf(node) : [];
    if (names.length > 0) this.#wishes.restore(node, names);
  }

  #levelsChanged(node: ManagedNode): void {
    const levels = node.media === 'Audio' && levelsFromProps(node.global.params.get(ParamId.Props) ?? []);
    if (!levels || node.flag(LOCKS_VOLUME)) return;
    const before = this.#seen.get(node);
    this.#seen.set(node, levels);
    if (!before && !node.isAdopted) return this.#restoreLevels(node, levels);
    const isHardware = isPortlessHardware(node);
    // Hardware that was turned down while no session manager ran must not come back louder.
    const last =
      before ?? (isHardware ? { volumes: [this.#defaultVolume(node)], ...this.#savedFor(node) } : levels);
    const isLowered = isHardware && isLouder(last, levels);
    if (isSameLevel(last, levels) || !(before ?? isLowered) || !this.#keeps(node, 'props')) return;
    this.#update(node, levels);
    if (isLowered) void this.#saved.flush();
  }

  /** This comes before the node's links, so that its first sample has the right volume. */
  #restoreLevels(node: ManagedNode, own: SavedStream): void {
    const saved = this.#keeps(node, 'props') ? this.#savedFor(node) : {};
    const keepsVolume = node.flag(KEEPS_VOLUME) || !isSameLevel({ ...own, mute: false }, {});
    const keepsMute = node.flag(KEEPS_MUTE) || own.mute;
    const wanted = {
      ...own,
      ...(!keepsVolume && { volumes: [this.#defaultVolume(node)], channels: [], ...saved }),
      mute: (keepsMute ? own.mute : saved.mute) ?? false,
    };
    if (isSameLevel(wanted, own)) return;
    log.info(`restoring the volume of ${node.label}`);
    const param = levelsToProps(wanted, own.channels?.length ? own.channels : ownLayout(node));
    node.global.proxy?.call('setParam', { id: ParamId.Props, flags: 0, param });
    node.restored = param;
    this.#seen.set(node, levelsFromProps([param]) ?? wanted);
  }

  #defaultVolume(node: ManagedNode): number {
    const { props, isStream, flow } = node;
    // With `pipeloom.card-volume`, `state.default-volume` is there for WirePlumber.
    const own = !isStream && CARD_VOLUME.read(props) ? undefined : DEFAULT_VOLUME.read(props);
    if (own !== undefined) return own;
    const { settings } = this.#policy;
    if (isPortlessHardware(node))
      return settings.get(`device.routes.default-${flow === 'input' ? 'sink' : 'source'}-volume`);
    return isStream
      ? settings.get(`node.stream.default-${flow === 'output' ? 'playback' : 'capture'}-volume`)
      : 1;
  }

  #update(node: ManagedNode, change: SavedStream): void {
    const key = this.#keyOf(node);
    if (key !== undefined) this.#store(key, { ...this.#saved.get(key), ...change });
  }

  #edited(name: string | null, text: string | null): void {
    if (name === null) for (const [key] of this.#saved.entries()) this.#saved.delete(key);
    if (!name?.startsWith(METADATA_PREFIX)) return;
    const key = name.slice(METADATA_PREFIX.length);
    const json = tryParseJson(text);
    if (text === null) this.#store(key, {});
    else if (json?.kind !== 'object' || key.length > MAX_KEY_LENGTH) this.#publish(key);
    else this.#store(key, jsonValue(json) as object);
  }

  #store(key: string, members: object): void {
    const entry = toSavedStream(members);
    if (Object.keys(entry).length > 0) this.#saved.set(key, entry);
    else this.#saved.delete(key);
    this.#publish(key);
  }

  #publish(key: string): void {
    const entry = this.#saved.get(key);
    this.#metadata.set(0, METADATA_PREFIX + key, entry ? JSON.stringify(entry) : null, 'Spa:String:JSON');
  }
}

function isPortlessHardware({ props, isStream }: ManagedNode): boolean {
  return !isStream && (CARD_VOLUME.read(props) ?? dictInt(props, 'device.routes') === 0);
}
