import { logger } from '@pipeloom/context';
import { Direction } from '@pipeloom/graph';
import { Link as Spec } from '@pipeloom/protocol';
import { declareKey, type Dict, dictOf, type Key, kind } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { Client } from '../core/client.js';
import { Factory, handOver } from '../core/factory.js';
import type { Global } from '../core/global.js';
import type { Module } from '../core/module.js';
import type { Registry } from '../core/registry.js';
import type { BufferLimits } from '../negotiation/choose-buffers.js';
import { checkLinkable, closesLoop, isPassive, isPermitted } from '../nodes/link-rules.js';
import { Link } from '../nodes/link.js';
import { Node } from '../nodes/node.js';
import { Port } from '../nodes/port.js';
import { warnRationed } from '../rationed-log.js';
import { judgeProps } from './judge-props.js';

const log = logger('mod.link-factory');

const ALLOW_PASSIVE = declareKey('module.link-factory.args', 'allow.link.passive', kind.boolean);
const PASSIVE = declareKey('object', 'link.passive', kind.boolean);
/** Our session manager marks its links with it. */
const MANAGED = declareKey('object', 'pipeloom.link.for', kind.text);
const wordKey = (name: string): Key<string> => declareKey('object', name, kind.text);
const ENDS = {
  output: [wordKey('link.output.node'), wordKey('link.output.port')],
  input: [wordKey('link.input.node'), wordKey('link.input.port')],
};

const USAGE = 'link.output.node=<node> link.output.port=<port> link.input.node=<node> link.input.port=<port>';
const NODE_NAMES = ['node.name', 'node.nick', 'node.description', 'object.path'];
const PORT_NAMES = ['port.name', 'port.alias', 'object.path'];

export function addLinkFactory(
  module: Module,
  args: Dict,
  nodes: ReadonlySet<Node>,
  limits: BufferLimits,
): Factory {
  const allowsPassive = ALLOW_PASSIVE.read(args) ?? false;
  return new Factory(module, 'link-factory', Spec, USAGE, (props, order) => {
    judgeProps('link', props, order);
    const maker = order?.client;
    const output = findPort(module.registry, nodes, maker, props, 'output');
    const input = findPort(module.registry, nodes, maker, props, 'input');
    checkLinkable(output, input);
    if (!isPermitted(output.node, input.node, maker)) {
      throw new SystemError(
        'EPERM',
        `the owners of ${output.label} and ${input.label} may not see each other's nodes`,
      );
    }
    // A session manager may declare a link passive. For other clients the config has to allow it.
    const mayBePassive = allowsPassive || props.has(MANAGED.name);
    const stated = dictOf(props, mayBePassive ? {} : { 'link.passive': null });
    const link = new Link(output, input, {
      props: stated,
      passive: PASSIVE.read(stated) ?? isPassive(output, input),
      feedback: closesLoop(output.node, input.node, nodes),
      limits,
    });
    handOver(link, order);
    link.open();
    if (PASSIVE.read(props) && !link.passive)
      warnRationed(
        log,
        `link ${link.id}: link.passive has no effect unless module.link-factory.args has allow.link.passive = true`,
      );
  });
}

function findPort(
  registry: Registry,
  nodes: ReadonlySet<Node>,
  maker: Client | undefined,
  props: Dict,
  end: 'input' | 'output',
): Port {
  const [nodeWord, portWord] = ENDS[end].map((key) => key.read(props));
  const direction = end === 'input' ? Direction.Input : Direction.Output;
  const isVisible = (global: Global): boolean => !maker || maker.canSee(global);
  const byId = (word: string | undefined): Global | undefined => {
    const global = /^\d+$/.test(word ?? '') ? registry.get(Number(word)) : undefined;
    return global && isVisible(global) && !maker?.hasNotHeardOf(global) ? global : undefined;
  };
  const named = <T extends Global>(globals: Iterable<T>, keys: string[], word: string): T | undefined =>
    [...globals].find((global) => isVisible(global) && keys.some((key) => global.props.get(key) === word));

  const numbered = byId(nodeWord);
  const node = numbered instanceof Node ? numbered : nodeWord && named(nodes, NODE_NAMES, nodeWord);
  const direct = byId(portWord);
  if (direct instanceof Port && (!node || direct.node === node)) return direct;

  const ports = (node ? [node] : nodeWord ? [] : [...nodes]).flatMap((it) => [
    ...it.ports[direction].values(),
  ]);
  const visible = ports.filter(isVisible);
  const port =
    portWord === undefined
      ? node && (visible.find(({ links }) => links.size === 0) ?? visible[0])
      : (named(visible, PORT_NAMES, portWord) ??
        (node && visible.find(({ portId }) => String(portId) === portWord)));
  if (!port)
    throw new SystemError('EINVAL', `unknown ${end} port ${[nodeWord, portWord].filter(Boolean).join(':')}`);
  return port;
}
