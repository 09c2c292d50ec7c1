import { compileRegex, logger } from '@pipeloom/context';
import { Availability, dictBool } from '@pipeloom/spa';
import { messageOf, SystemError } from '@pipeloom/sys-native';
import { portsOf } from '../remote/cards.js';
import type { Catalog } from '../remote/catalog.js';
import { cardOf, routeOf } from '../remote/node-state.js';
import type { DeviceKind, GraphNode } from '../remote/remote.js';
import { nodeName, rolesOf } from '../remote/roles.js';
import type { ModuleType } from './module-type.js';

const log = logger('pulse.module');

export const switchOnConnect: ModuleType = {
  description: 'Makes a device the default when it is plugged in',
  keys: ['only_from_unavailable', 'ignore_virtual', 'blocklist', 'blacklist'],
  loadsOnce: true,

  build({ args }, catalog) {
    const { remote } = catalog;
    const ignoreVirtual = args.bool('ignore_virtual') ?? true;
    const onlyFromUnavailable = args.bool('only_from_unavailable') ?? false;
    const isBlocked = blocklist(args.text('blocklist') ?? args.text('blacklist') ?? 'hdmi');

    const reasonToStay = (node: GraphNode, kind: DeviceKind): string | false => {
      const card = cardOf(remote, node);
      if (catalog.hasReturned(node)) return 'it was there before the daemon restarted';
      if (isBlocked(nodeName(node))) return 'it is on the blocklist';
      if (ignoreVirtual && (!card || dictBool(node.props, 'node.virtual'))) return 'it is virtual';
      const builtIn = ['pci', 'isa'].includes(card?.props.get('device.bus') ?? '');
      if (builtIn && !node.props.get('api.alsa.path')?.startsWith('hdmi')) return 'it is built in';
      return (
        onlyFromUnavailable && isDefaultAvailable(catalog, kind, node) && 'the default is still available'
      );
    };
    const close = remote.view.on('added', (node) => {
      const [kind] = rolesOf(node);
      if (node.kind !== 'Node' || (kind !== 'sink' && kind !== 'source') || !remote.metadata('default'))
        return;
      const reason = reasonToStay(node, kind);
      log.info(reason ? `not switching to ${nodeName(node)}: ${reason}` : `switching to ${nodeName(node)}`);
      if (!reason) remote.configureDefault(kind, nodeName(node));
    });
    return { close };
  },
};

function blocklist(expression: string): (name: string) => boolean {
  try {
    return expression ? compileRegex(expression) : () => false;
  } catch (error) {
    throw new SystemError('EINVAL', `blocklist is not a regular expression: ${messageOf(error)}`);
  }
}

function isDefaultAvailable(catalog: Catalog, kind: DeviceKind, newcomer: GraphNode): boolean {
  const current = catalog.defaultDevice(kind);
  if (!current || current === newcomer) return false;
  const route = routeOf(catalog.remote, current);
  return (
    !route || portsOf(route.card).find(({ index }) => index === route.index)?.availability !== Availability.no
  );
}
