import {
  DEFAULT_CLASSES,
  defaultName,
  defaultNode,
  type GlobalOf,
  type GraphView,
  mixerOf,
} from '@pipeloom/client';
import { type Dict, Direction } from '@pipeloom/spa';
import { orNull } from '../cli/text.js';
import { linkStateName } from '../describe/words.js';
import { TREE } from './tree.js';

type Node = GlobalOf<'Node'>;

/** The property to show objects by, after `node.` or `device.`. */
export type Naming = 'description' | 'name' | 'nick';

const classOf = ({ props }: { props: Dict }): string => props.get('media.class') ?? '';

/** The id and the name in columns. */
function entry(id: number, name: string | undefined, width: number, starred = false): string {
  return `${starred ? '*' : ' '} ${String(id).padStart(4)}. ${orNull(name).padEnd(width)}`;
}

function label(props: Dict, kind: 'node' | 'device', naming: Naming): string | undefined {
  return props.get(`${kind}.${naming}`) ?? props.get(`${kind}.description`);
}

export function statusLines(view: GraphView, naming: Naming): string[] {
  const { name, version, userName, hostName, cookie = 0 } = view.core.info ?? {};
  const clients = view.all('Client').map(({ id, props }) => {
    const about = (key: string): string => orNull(props.get(`application.process.${key}`));
    const origin = `${orNull(props.get('core.version'))}, ${about('user')}@${about('host')}, pid:${about('id')}`;
    return `${TREE.empty}${entry(id, props.get('application.name'), 35)} [${origin}]`;
  });
  const configured = DEFAULT_CLASSES.flatMap((mediaClass, index) => {
    const chosen = defaultName(view, 'default.configured', mediaClass);
    return chosen === undefined ? [] : [`${TREE.empty}${entry(index, mediaClass, 12)}  ${chosen}`];
  });
  return [
    `PipeWire '${orNull(name)}' [${orNull(version)}, ${orNull(userName)}@${orNull(hostName)}, cookie:${cookie}]`,
    `${TREE.end}Clients:`,
    ...clients,
    '',
    ...['Audio', 'Video'].flatMap((media) => [media, ...mediaLines(view, media, naming), '']),
    'Settings',
    `${TREE.end}Default Configured Devices:`,
    ...configured,
  ];
}

function mediaLines(view: GraphView, media: string, naming: Naming): string[] {
  const section = (title: string, lines: string[]): string[] => [
    `${TREE.branch}${title}:`,
    ...[...lines, ''].map((line) => TREE.line + line),
  ];
  const nodes = view.all('Node').filter((node) => classOf(node).includes(media));
  const plain = nodes.filter(({ props }) => !props.has('node.link-group'));
  const devices = view.all('Device').filter((device) => classOf(device).includes(media));
  const endpoints = (kind: string): string[] =>
    plain
      .filter((node) => classOf(node).includes(`/${kind}`))
      .map((node) => {
        const mixer = mixerOf(view, node);
        const volume = mixer ? ` [vol: ${mixer.volume.toFixed(2)}${mixer.mute ? ' MUTED' : ''}]` : '';
        return (
          entry(
            node.id,
            label(node.props, 'node', naming),
            35,
            node === defaultNode(view, `${media}/${kind}`),
          ) + volume
        );
      });
  const groups = new Set(nodes.flatMap(({ props }) => props.get('node.link-group') ?? []));
  return [
    ...section(
      'Devices',
      devices.map(
        ({ id, props }) =>
          `${entry(id, label(props, 'device', naming), 35)} [${orNull(props.get('device.api'))}]`,
      ),
    ),
    ...section('Sinks', endpoints('Sink')),
    ...section('Sources', endpoints('Source')),
    ...section(
      'Filters',
      [...groups].flatMap((group) => filterLines(view, group, naming)),
    ),
    `${TREE.end}Streams:`,
    ...plain
      .filter((node) => classOf(node).startsWith('Stream/'))
      .flatMap((node) => streamLines(view, node))
      .map((line) => TREE.empty + line),
  ];
}

function filterLines(view: GraphView, group: string, naming: Naming): string[] {
  const members = view.all('Node').filter(({ props }) => props.get('node.link-group') === group);
  return [
    `  - ${group.padEnd(60)}`,
    ...members.map((node) => {
      const name = label(node.props, 'node', naming === 'nick' ? naming : 'name');
      return `${entry(node.id, name, 60, node === defaultNode(view, classOf(node)))} [${classOf(node)}]`;
    }),
  ];
}

function streamLines(view: GraphView, { id, props }: Node): string[] {
  const ports = view.portsOf(id).map((port) => {
    const head = `     ${entry(port.id, port.props.get('port.name'), 15)}`;
    const link = view.linksOf(port.id)[0]?.info;
    if (!link) return head;
    const isOutput = port.info?.direction === Direction.Output;
    const peer = view.get(isOutput ? link.inputPortId : link.outputPortId);
    return `${head} ${isOutput ? '>' : '<'} ${orNull(peer?.props.get('port.alias'))}\t[${linkStateName(link.state)}]`;
  });
  return [entry(id, props.get('application.name') ?? props.get('node.name'), 60), ...ports];
}
