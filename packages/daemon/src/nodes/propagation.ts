import {
  combineLatencies,
  declareKey,
  type Dict,
  get,
  kind,
  latencyFromPod,
  latencyToPod,
  LatencyKey,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  podEquals,
  podSize,
  TagKey,
  zeroLatency,
} from '@pipeloom/spa';
import { contain } from '../contain.js';
import { Limits } from '../limits.js';

const IGNORE_LATENCY = declareKey('object', 'port.ignore-latency', kind.boolean);

interface Port {
  readonly label: string;
  readonly direction: number;
  readonly props: Dict;
  readonly isDestroyed: boolean;
  readonly params: { values(id: number): readonly ObjectPod[] };
  readonly links: Iterable<{ readonly feedback: boolean; peerOf(port: Port): Port }>;
  readonly peers: readonly Port[];
  offerParam(id: number, param: ObjectPod | undefined): void;
}

interface Values {
  readonly latency: ObjectPod | undefined;
  readonly tag: ObjectPod | undefined;
}

const NOTHING: Values = { latency: undefined, tag: undefined };

/**
 * Tells each port the latency and the tags of the ports that it is linked to. Its node carries them on to
 * its other side. Changes are gathered, so a port with many links adds them up once for all that came.
 */
export class Propagation {
  readonly #request: () => void;
  readonly #due = new Set<Port>();
  readonly #own = new WeakMap<Port, Values>();
  readonly #told = new WeakMap<Port, Values>();

  /** @param request has `flush` called soon */
  constructor(request: () => void) {
    this.#request = request;
  }

  /** The port has got or lost a link. */
  noteLinks(port: Port): void {
    this.#due.add(port);
    this.#request();
  }

  /** The port's Latency or Tag params have changed, perhaps only in what it was told. */
  noteOwnValues(port: Port): void {
    const [before, now] = [this.#own.get(port) ?? NOTHING, ownValues(port)];
    if (podEquals(before.latency, now.latency) && sameTags(before.tag, now.tag)) return;
    this.#own.set(port, now);
    for (const link of port.links) if (!link.feedback) this.noteLinks(link.peerOf(port));
  }

  flush(): void {
    const ports = [...this.#due];
    this.#due.clear();
    for (const port of ports)
      if (!port.isDestroyed) contain(`telling ${port.label} of its peers`, () => this.#tell(port));
  }

  #tell(port: Port): void {
    const { peers } = port;
    const direction = 1 - port.direction;
    const before = this.#told.get(port) ?? NOTHING;
    const now = { latency: latencyOf(peers, direction), tag: tagOf(peers, direction) };
    this.#told.set(port, now);
    if (!podEquals(before.latency, now.latency)) port.offerParam(ParamId.Latency, now.latency);
    if (!sameTags(before.tag, now.tag)) port.offerParam(ParamId.Tag, now.tag);
  }
}

/** Tags repeat one key, so their order counts. */
function sameTags(a: ObjectPod | undefined, b: ObjectPod | undefined): boolean {
  const values = (tag: ObjectPod | undefined): ReturnType<typeof pod.struct> =>
    pod.struct(...(tag?.properties.map(({ value }) => value) ?? []));
  return a === b || podEquals(values(a), values(b));
}

/** What a port says about its own side. */
function ownValues({ params, direction }: Port): Values {
  const find = (id: number, key: number): ObjectPod | undefined =>
    params.values(id).find((param) => get.id(param, key) === direction);
  return { latency: find(ParamId.Latency, LatencyKey.direction), tag: find(ParamId.Tag, TagKey.direction) };
}

function latencyOf(peers: readonly Port[], direction: number): ObjectPod | undefined {
  const latencies = peers
    .filter((peer) => !IGNORE_LATENCY.read(peer.props))
    .map((peer) => latencyFromPod(ownValues(peer).latency) ?? zeroLatency(direction));
  return latencies.length > 0 ? latencyToPod(combineLatencies(direction, latencies)) : undefined;
}

function tagOf(peers: readonly Port[], direction: number): ObjectPod | undefined {
  let room = Limits.paramBytes / 4;
  const infos = peers
    .flatMap((peer) => ownValues(peer).tag?.properties ?? [])
    .filter(({ key, value }) => key === TagKey.info && (room -= podSize(value) + 8) >= 0);
  if (infos.length === 0) return undefined;
  const tag = pod.object(ObjectType.Tag, ParamId.Tag, { [TagKey.direction]: pod.id(direction) });
  return { ...tag, properties: [...tag.properties, ...infos] };
}
