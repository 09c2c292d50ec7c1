// The server's side of what modules are lent.
import type { ExtensionRequest, PulseGraph, SavedStream } from '@pipeloom/modules';
import { ENCODING_CODECS, UNSET } from '@pipeloom/pulse-protocol';
import { Availability, codecsToPod, PropKey } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { pulseProps } from '../clients/proplist.js';
import type { GraphRequest } from '../clients/request.js';
import type { Subscriptions } from '../clients/subscriptions.js';
import { sinkFormats } from '../info/formats.js';
import type { Catalog } from '../remote/catalog.js';
import { moveStream } from '../remote/move-stream.js';
import { cardOf, propsWith, routeOf, setProps } from '../remote/node-state.js';
import type { GraphNode, Remote } from '../remote/remote.js';
import { deviceKindOf, isMovable, nodeName, rolesOf } from '../remote/roles.js';
import { changeVolume } from '../streams/change-volume.js';
import type { StreamTable } from '../streams/table.js';

export function graphForModules(catalog: Catalog): PulseGraph {
  const { remote } = catalog;
  return {
    core: remote.core,
    view: remote.view,
    sinks: () => catalog.all('sink'),
    sinkAt: (index) => catalog.require('sink', index),
    indexOf: (node) => catalog.indexOf(node),
    kindOf: (node) => rolesOf(node).find((role) => role === 'sink' || role === 'source'),
    cardOf: (node) => cardOf(remote, node),
    isUnplugged: (node) => isUnplugged(remote, node),
    hasReturned: (node) => catalog.hasReturned(node),
    defaultDevice: (kind) => catalog.defaultDevice(kind),
    configureDefault: (kind, name) => remote.configureDefault(kind, name),
    formatsOf: sinkFormats,
    setEncodings: (sink, encodings) => setEncodings(remote, sink, encodings),
    metadata: (name) => remote.metadata(name),
    setRouteSetting: (key, value) => remote.setMetadata('route-settings', 0, key, value),
    hopeFor: (find, ms) => remote.hopeFor(find, ms),
  };
}

export function requestForModules(
  { client, catalog, args, reply }: GraphRequest,
  subscriptions: Subscriptions,
  streams: StreamTable,
): ExtensionRequest {
  return {
    args,
    reply,
    graph: graphForModules(catalog),
    subscribe: (extension, wanted) => subscriptions.set(client, extension, wanted),
    requireTrust: (action) => client.requireTrust(action),
    applyToStreams: (saved) => applyToStreams(catalog, streams, saved),
  };
}

function isUnplugged(remote: Remote, node: GraphNode): boolean {
  const route = routeOf(remote, node);
  return route?.available === Availability.no;
}

async function setEncodings(remote: Remote, sink: GraphNode, encodings: ReadonlySet<number>): Promise<void> {
  const codecs = [...encodings].flatMap((encoding) => ENCODING_CODECS[encoding] ?? []);
  if (codecs.length < encodings.size) throw new SystemError('EINVAL', 'an encoding is unknown');
  const taken = (): boolean => {
    const formats = sinkFormats(sink);
    return formats.length === encodings.size && formats.every(({ encoding }) => encodings.has(encoding));
  };
  if (taken()) return;
  if (!propsWith(sink, PropKey.iec958Codecs))
    throw new SystemError('ENOTSUP', `${nodeName(sink)} takes only PCM`);
  await setProps(remote, sink, { [PropKey.iec958Codecs]: codecsToPod(codecs) });
  await remote.until('the new formats', taken);
}

async function applyToStreams(
  catalog: Catalog,
  streams: StreamTable,
  { name, gains, mute, device }: SavedStream,
): Promise<void> {
  const role = name.startsWith('sink-input') ? 'sinkInput' : 'sourceOutput';
  const target = device ? catalog.findDevice(deviceKindOf(role), UNSET, device) : undefined;
  for (const node of catalog.all(role)) {
    if (pulseProps(node.props).get('module-stream-restore.id') !== name) continue;
    const fits = gains.length === catalog.formatOf(node)?.positions.length;
    const volume = gains.length === 0 ? { mute } : { mute, gains: fits ? gains : [Math.max(...gains)] };
    // A saved entry is for PCM, and must not fail on account of one stream.
    if (catalog.formatOf(node)?.codec) continue;
    await changeVolume(catalog, streams, node, role, volume);
    if (target && isMovable(node)) await moveStream(catalog, node, role, target);
  }
}
