// The volume of a node. That of a sound card's node belongs to the card's active route.
import {
  activeRoutesIn,
  dictInt,
  get,
  ObjectType,
  ParamId,
  pod,
  PropKey,
  routeChoiceToPod,
} from '@pipeloom/spa';
import { setParam } from '../core/params.js';
import type { GraphView } from './graph-view.js';
import type { Global } from './objects.js';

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
  const route = device && activeRoutesIn(device.params).find((candidate) => candidate.device === index);
  const proxy = device?.proxy;
  if (!proxy || !route) return undefined;
  return mixerFrom(route.props, (values) =>
    setParam(
      proxy,
      routeChoiceToPod({ ...route, props: pod.object(ObjectType.Props, ParamId.Route, values), save: true }),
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
