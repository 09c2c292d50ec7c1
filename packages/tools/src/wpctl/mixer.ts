// The volume of a node. That of a sound card's node belongs to the card's active route.
import { type Global, type GraphView, setParam } from '@pipeloom/client';
import { dictInt, get, ObjectType, ParamId, pod, PropKey, RouteKey } from '@pipeloom/spa';
import { findObject } from './defaults.js';

export interface Mixer {
  /** Of the first channel, on the cubic scale that sliders use. */
  readonly volume: number;
  readonly mute: boolean;
  readonly setVolume: (volume: number) => Promise<void>;
  readonly setMute: (mute: boolean) => Promise<void>;
}

type Apply = (values: pod.Values) => Promise<void>;

function mixerFrom(props: Parameters<typeof get.bool>[0], apply: Apply): Mixer | undefined {
  const [mute, volumes] = [get.bool(props, PropKey.mute), get.floats(props, PropKey.channelVolumes)];
  if (mute === undefined || !volumes) return undefined;
  return {
    volume: Math.cbrt(volumes[0] ?? 0),
    mute,
    setVolume: (volume) => apply({ [PropKey.channelVolumes]: pod.floats(volumes.map(() => volume ** 3)) }),
    setMute: (value) => apply({ [PropKey.mute]: pod.bool(value) }),
  };
}

function routeMixer(view: GraphView, { props }: Global): Mixer | undefined {
  const device = view.get(dictInt(props, 'device.id'), 'Device');
  const index = dictInt(props, 'card.profile.device');
  const route = device?.params
    .get(ParamId.Route)
    ?.find((candidate) => get.int(candidate, RouteKey.device) === index);
  const proxy = device?.proxy;
  if (!proxy || !route || index === undefined) return undefined;
  return mixerFrom(get.object(route, RouteKey.props), (values) =>
    setParam(
      proxy,
      pod.object(ObjectType.Route, ParamId.Route, {
        [RouteKey.index]: get.value(route, RouteKey.index),
        [RouteKey.device]: pod.int(index),
        [RouteKey.props]: pod.object(ObjectType.Props, ParamId.Route, values),
        [RouteKey.save]: pod.bool(true),
      }),
    ),
  );
}

export function mixerOf(view: GraphView, object: Global): Mixer | undefined {
  if (object.kind !== 'Node' || !object.proxy) return undefined;
  const { proxy, params } = object;
  const apply: Apply = (values) => setParam(proxy, pod.object(ObjectType.Props, ParamId.Props, values));
  return (
    routeMixer(view, object) ??
    params
      .get(ParamId.Props)
      ?.map((props) => mixerFrom(props, apply))
      .find(Boolean)
  );
}

/** The mixer of the node that a word names. With `byPid`, those of all nodes of a process. */
export function findMixers(view: GraphView, word: string, byPid = false): Mixer[] {
  const ofProcess = ({ props }: Global): boolean =>
    view.get(dictInt(props, 'client.id'), 'Client')?.props.get('application.process.id') === word;
  const nodes = byPid ? view.all('Node').filter(ofProcess) : [findObject(view, word)];
  if (nodes.length === 0) throw new Error(`process ${word} has no nodes`);
  return nodes.map((node) => {
    const mixer = mixerOf(view, node);
    if (!mixer) throw new Error(`Node ${node.id} does not support volume`);
    return mixer;
  });
}

/** Reads `0.5`, `50%`, `5%+` or `0.1-` as the way from the old volume to the new one. */
export function parseVolume(text: string, limit = 0): (old: number) => number {
  const [, digits, percent, sign] = /^(\d+\.?\d*|\.\d+)(%?)([-+]?)$/.exec(text) ?? [];
  if (digits === undefined) throw new Error(`'${text}' is not a volume such as 0.5, 50% or 5%+`);
  const amount = Number(digits) / (percent ? 100 : 1);
  return (old) => {
    const volume = sign === '+' ? old + amount : sign === '-' ? old - amount : amount;
    return Math.max(0, limit > 0 ? Math.min(volume, limit) : volume);
  };
}
