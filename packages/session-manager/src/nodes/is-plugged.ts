import type { GraphView } from '@pipeloom/client';
import { Availability, dictInt, get, ParamId, RouteKey, type ObjectPod } from '@pipeloom/spa';
import type { ManagedNode } from './managed-node.js';

/** False for a node of a card that says nothing is connected to it, such as an HDMI output without a screen. */
export function isPlugged(view: GraphView, node: ManagedNode): boolean {
  const card = view.get(dictInt(node.props, 'device.id'), 'Device');
  const index = dictInt(node.props, 'card.profile.device');
  if (!card || index === undefined) return true;
  const isAvailable = (route: ObjectPod): boolean => get.id(route, RouteKey.available) !== Availability.no;
  const active = card.params.get(ParamId.Route)?.find((route) => get.int(route, RouteKey.device) === index);
  if (active) return isAvailable(active);
  const routes = (card.params.get(ParamId.EnumRoute) ?? []).filter((route) =>
    get.ints(route, RouteKey.devices)?.includes(index),
  );
  return routes.length === 0 || routes.some(isAvailable);
}
