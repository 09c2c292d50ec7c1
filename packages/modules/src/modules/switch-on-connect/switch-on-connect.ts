import { compileRegex, logger } from '@pipeloom/context';
import { declareKey, kind as kinds } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import { invalid, optional, type Reader, withDefault } from '../../arguments/declare.js';
import { type DeviceKind, YES_OR_NO } from '../../arguments/pulse.js';
import type { GraphNode, PulseGraph, PulseModule } from '../../definition/pulse-host.js';
import { definePulseModule } from '../../definition/pulse-module.js';

const log = logger('pulse.module');

const IS_VIRTUAL = declareKey('object', 'node.virtual', kinds.boolean);

const BLOCKLIST: Reader<(name: string) => boolean> = {
  expected: 'a regular expression',
  read(node, key) {
    try {
      return node.text ? compileRegex(node.text) : () => false;
    } catch (error) {
      throw invalid(node, `${key} is not a regular expression: ${messageOf(error)}`);
    }
  },
};

const nameOf = (node: GraphNode): string => node.props.get('node.name') ?? 'unknown';

export const switchOnConnect: PulseModule = definePulseModule({
  description: 'Makes a device the default when it is plugged in',
  loadsOnce: true,
  args: {
    onlyFromUnavailable: withDefault('only_from_unavailable', YES_OR_NO, false),
    ignoreVirtual: withDefault('ignore_virtual', YES_OR_NO, true),
    blocklist: optional('blocklist', BLOCKLIST),
    blacklist: optional('blacklist', BLOCKLIST),
  },

  prepare({ onlyFromUnavailable, ignoreVirtual, blocklist, blacklist }, judge) {
    if (blocklist) judge.ignored('blacklist', 'blocklist is given too');
    const isBlocked = blocklist ?? blacklist ?? compileRegex('hdmi');
    const reasonToStay = (graph: PulseGraph, node: GraphNode, kind: DeviceKind): string | false => {
      const card = graph.cardOf(node);
      if (graph.hasReturned(node)) return 'it was there before the daemon restarted';
      if (isBlocked(nameOf(node))) return 'it is on the blocklist';
      if (ignoreVirtual && (!card || IS_VIRTUAL.read(node.props))) return 'it is virtual';
      const builtIn = ['pci', 'isa'].includes(card?.props.get('device.bus') ?? '');
      if (builtIn && !node.props.get('api.alsa.path')?.startsWith('hdmi')) return 'it is built in';
      const current = graph.defaultDevice(kind);
      const isAvailable = current !== undefined && current !== node && !graph.isUnplugged(current);
      return onlyFromUnavailable && isAvailable && 'the default is still available';
    };
    const consider = (graph: PulseGraph, node: GraphNode): void => {
      const kind = graph.kindOf(node);
      if (!kind || !graph.metadata('default')) return;
      const reason = reasonToStay(graph, node, kind);
      log.info(reason ? `not switching to ${nameOf(node)}: ${reason}` : `switching to ${nameOf(node)}`);
      if (!reason) graph.configureDefault(kind, nameOf(node));
    };
    return {
      build: (module, { graph }) =>
        module.follow(graph.view, { added: (object) => object.kind === 'Node' && consider(graph, object) }),
    };
  },
});
