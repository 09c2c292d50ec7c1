import {
  DeviceChange,
  InfoChange,
  LinkChange,
  NodeChange,
  type Args,
  type InterfaceSpec,
  type ParamInfo,
  type Registry,
} from '@pipeloom/protocol';
import {
  dictEquals,
  dictInt,
  dictOf,
  ParamInfoFlag,
  podListEquals,
  type Dict,
  type ObjectPod,
} from '@pipeloom/spa';
import { collectParams, type ParamOwner } from '../core/params.js';
import type { Proxy } from '../core/proxy.js';
import { MetadataStore, type MetadataChange } from '../metadata/store.js';
import { SPECS, type Change, type Global, type Kind } from './objects.js';

/** What the info events of all kinds have in common. */
interface AnyInfo {
  readonly changeMask: number;
  readonly props: Dict;
  readonly params?: readonly ParamInfo[];
}

export interface TrackerOwner {
  touched(tracker: Tracker): void;
  metadata(tracker: Tracker, change: MetadataChange): void;
}

/** Keeps one object of a view current. Others see it as a `Global`. */
export class Tracker {
  readonly kind: Kind;
  readonly id: number;
  readonly serial: number;
  readonly type: string;
  readonly version: number;
  readonly permissions: number;
  readonly globalProps: Dict;
  readonly params: Map<number, readonly ObjectPod[]> = new Map();
  readonly metadata: MetadataStore = new MetadataStore();
  props: Dict;
  info: AnyInfo | undefined;
  isTorn = false;
  proxy: Proxy<InterfaceSpec> | undefined;

  /** `binding`: the info is on its way. `fetching`: the first params are. */
  #stage: 'binding' | 'fetching' | 'complete' = 'complete';
  readonly #staleParams = new Set<number>();
  #change = { mask: 0, props: false, params: new Set<number>() };

  constructor({ id, type, version, permissions, props }: Args<typeof Registry.events.global>) {
    const known = Object.entries(SPECS).find(([, spec]) => spec.type === type);
    this.kind = (known?.[0] ?? 'Other') as Kind;
    this.id = id;
    this.serial = dictInt(props, 'object.serial') ?? id;
    this.type = type;
    this.version = version;
    this.permissions = permissions;
    this.globalProps = this.props = props;
  }

  get global(): Global {
    return this as unknown as Global;
  }

  /** Whether it can be shown. One whose proxy has closed is about to be removed. */
  get isComplete(): boolean {
    return this.#stage === 'complete';
  }

  get needsRound(): boolean {
    return !this.isComplete || this.#staleParams.size > 0;
  }

  follow(proxy: Proxy<InterfaceSpec>, wanted: readonly number[] | 'all', owner: TrackerOwner): void {
    this.proxy = proxy;
    this.#stage = 'binding';
    proxy.listen({
      info: (info) => {
        this.#mergeInfo(info as unknown as AnyInfo, wanted);
        owner.touched(this);
      },
      property: (event) => {
        const change = this.metadata.apply(event as MetadataChange);
        if (change) owner.metadata(this, change);
      },
    });
  }

  /** Asks for stale params. Call the result after a round trip, to put the answers in place. */
  startRound(): () => void {
    const fetches = [...this.#staleParams].map((id) => {
      const found: ObjectPod[] = [];
      const readable = this.info?.params?.some((info) => info.id === id && info.flags & ParamInfoFlag.Read);
      return { id, found, stop: readable ? collectParams(this.proxy as ParamOwner, id, found) : undefined };
    });
    this.#staleParams.clear();
    // With the info already here, this round fetches the first params.
    if (this.#stage === 'binding' && this.info) this.#stage = 'fetching';
    return () => {
      for (const { id, found, stop } of fetches) {
        stop?.();
        if (!podListEquals(found, this.params.get(id) ?? [])) this.#change.params.add(id);
        this.params.set(id, found);
      }
      this.isTorn = fetches.length > 0 && this.#staleParams.size > 0;
      this.#stage = this.#stage === 'binding' && this.#staleParams.size > 0 ? 'fetching' : 'complete';
    };
  }

  /** What has changed since the last call, if anything has. */
  takeChange(): Change | undefined {
    const { mask, props, params } = this.#change;
    this.#change = { mask: 0, props: false, params: new Set() };
    return mask !== 0 || params.size > 0 ? { mask, props, params: [...params] } : undefined;
  }

  /** An info event holds properties and params only where its mask says that they have changed. */
  #mergeInfo(update: AnyInfo, wanted: readonly number[] | 'all'): void {
    const old = this.info;
    const propsBit =
      this.kind === 'Node' ? NodeChange.Props : this.kind === 'Link' ? LinkChange.Props : InfoChange.Props;
    const paramsBit = this.kind === 'Node' ? NodeChange.Params : DeviceChange.Params;
    const props = old && !(update.changeMask & propsBit) ? old.props : update.props;
    const params = old && !(update.changeMask & paramsBit) ? old.params : update.params;
    this.info = {
      ...update,
      changeMask: (old?.changeMask ?? 0) | update.changeMask,
      props,
      ...(params && { params }),
    };
    this.#change.mask |= update.changeMask;
    if (!old || !dictEquals(old.props, props)) {
      this.props = dictOf(this.globalProps, props);
      this.#change.props = true;
    }
    for (const { id, flags } of params ?? []) {
      const changed = old?.params?.find((info) => info.id === id)?.flags !== flags;
      if (changed && (wanted === 'all' || wanted.includes(id))) this.#staleParams.add(id);
    }
  }
}
