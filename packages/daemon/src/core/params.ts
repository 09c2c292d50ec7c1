import type { Params } from '@pipeloom/graph';
import { type Args, type Handlers, Limits as MessageLimits, type ParamInfo, Port } from '@pipeloom/protocol';
import { filterPod, nameOf, type ObjectPod, ParamId, ParamInfoFlag, podSize } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { enforce, Limits } from '../limits.js';
import type { Resource } from './resource.js';

// Nodes, ports and devices have the same messages for params.
type Query = Args<typeof Port.methods.enumParams>;

/** The sequence number of what a subscription sends. */
const SUBSCRIPTION_SEQ = 1;

/** Answers the questions about one object's params, and tells subscribers of changes. */
export class ParamServer {
  readonly #read: () => Params;
  #subscriptions: Map<Resource, readonly number[]> | undefined;

  constructor(read: () => Params) {
    this.#read = read;
  }

  get infos(): ParamInfo[] {
    return Array.from(this.#read(), ([id, { flags }]) => ({ id, flags }));
  }

  values(id: number): readonly ObjectPod[] {
    return this.#read().get(id)?.values ?? [];
  }

  isWritable(id: number): boolean {
    return ((this.#read().get(id)?.flags ?? 0) & ParamInfoFlag.Write) !== 0;
  }

  handlers(resource: Resource): Handlers<typeof Port.methods> {
    const { client } = resource;
    return {
      subscribeParams: ({ ids }) => {
        const subscriptions = (this.#subscriptions ??= new Map<Resource, readonly number[]>());
        if (!subscriptions.has(resource)) resource.hooks.on('closed', () => subscriptions.delete(resource));
        const wanted = [...new Set(ids)].slice(0, MessageLimits.paramInfos);
        subscriptions.set(resource, wanted);
        for (const id of wanted) this.#sendAll(resource, id);
      },
      enumParams: (query) => {
        const seq = client.lastSeq;
        client.replies.reply(() => {
          if (this.#read().has(query.id)) return this.#send(resource, query);
          const message = `enum params id:${query.id} (${nameOf(ParamId, query.id) ?? 'unknown'}) failed`;
          resource.sendError(new SystemError('ENOENT', message), seq);
        });
      },
    };
  }

  notify(changed: readonly number[]): void {
    for (const id of changed) {
      if (!((this.#read().get(id)?.flags ?? 0) & ParamInfoFlag.Read)) continue;
      for (const [resource, ids] of this.#subscriptions ?? [])
        if (ids.includes(id)) this.#sendAll(resource, id);
    }
  }

  #sendAll(resource: Resource, id: number): void {
    this.#send(resource, { seq: SUBSCRIPTION_SEQ, id, index: 0, num: 0, filter: null });
  }

  #send(resource: Resource, { seq, id, index: first, num, filter }: Query): void {
    let left = num || Infinity;
    for (const [index, value] of this.values(id).entries()) {
      const param = index >= first && filterPod(value, filter);
      if (!param) continue;
      resource.send(Port.events.param, { seq, id, index, next: index + 1, param });
      if (--left === 0) return;
    }
  }
}

/** Refuses a POD that is too large to pass on: its receiver would lose its connection. */
export function checkSize(param: ObjectPod | null): void {
  if (param) enforce(podSize(param), Limits.paramBytes, 'bytes in one param');
}
