import type { GraphView } from '@pipeloom/client';
import { activeRoutesIn, Availability, dictInt, routesIn } from '@pipeloom/spa';
import type { DeviceNotes } from '../devices/notes.js';
import type { ManagedNode } from './managed-node.js';

export interface PlugParts {
  readonly view: GraphView;
  readonly notes: DeviceNotes;
}

/**
 * False for a node of a card that says nothing is connected to it, such as an HDMI output without a screen, unless
 * the user has chosen its port or profile in spite of that.
 */
export function isPlugged({ view, notes }: PlugParts, node: ManagedNode): boolean {
  const card = view.get(dictInt(node.props, 'device.id'), 'Device');
  const index = dictInt(node.props, 'card.profile.device');
  if (!card || index === undefined || notes.get(card)?.forced.includes(index)) return true;
  const active = activeRoutesIn(card.params).find(({ device }) => device === index);
  const routes = active ? [active] : routesIn(card.params).filter(({ devices }) => devices.includes(index));
  return routes.length === 0 || routes.some(({ available }) => available !== Availability.no);
}
