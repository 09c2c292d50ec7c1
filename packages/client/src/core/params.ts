// Reading and setting the params of nodes, ports and devices.
import type { Device, Node, Port } from '@pipeloom/protocol';
import type { ObjectPod } from '@pipeloom/spa';
import type { Proxy } from './proxy.js';

export type ParamOwner = Proxy<typeof Node> | Proxy<typeof Device> | Proxy<typeof Port>;

/** Asks for params, and appends them to `found` as they come. Returns the function that stops that. */
export function collectParams(
  owner: ParamOwner,
  id: number,
  found: ObjectPod[],
  filter: ObjectPod | null = null,
): () => void {
  // The three interfaces have this method and this event in common.
  const proxy = owner as Proxy<typeof Port>;
  const seq = proxy.core.connection.nextSeq;
  proxy.call('enumParams', { seq, id, index: 0, num: 0, filter });
  return proxy.listen({
    param: (event) => {
      if (event.seq === seq && event.param) found.push(event.param);
    },
  });
}

/** All params of one kind. Rejects if the object has no such kind. */
export async function enumParams(owner: ParamOwner, id: number, filter?: ObjectPod): Promise<ObjectPod[]> {
  const found: ObjectPod[] = [];
  let stop: (() => void) | undefined;
  await owner.core.checked(() => (stop = collectParams(owner, id, found, filter))).finally(stop);
  return found;
}

/** Sets the param whose kind is `param.id`. Rejects if the daemon refuses it. */
export function setParam(owner: Proxy<typeof Node> | Proxy<typeof Device>, param: ObjectPod): Promise<void> {
  return (owner as Proxy<typeof Device>).request('setParam', { id: param.id, flags: 0, param });
}
