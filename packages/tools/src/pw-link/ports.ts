// Names for nodes and ports, and the way from a name to the object. The registry tells all that this needs.
import type { GlobalOf, GraphView } from '@pipeloom/client';
import { dictInt } from '@pipeloom/spa';

export type Node = GlobalOf<'Node'>;
export type Port = GlobalOf<'Port'>;
export type Link = GlobalOf<'Link'>;
export type Side = 'out' | 'in';

export function sideOf(port: Port): string | undefined {
  return port.props.get('port.direction');
}

export function nodeOf(view: GraphView, port: Port | undefined): Node | undefined {
  return port && view.get(dictInt(port.props, 'node.id'), 'Node');
}

export function endOf(view: GraphView, link: Link, side: Side): Port | undefined {
  return view.get(dictInt(link.props, `link.${side}put.port`), 'Port');
}

function nodeName({ id, props }: Node): string {
  return props.get('node.name') ?? `node.id.${id}`;
}

/** The full name, such as `speakers:playback_FL`, then the path and the alias. */
export function portNames(view: GraphView, port: Port): [name: string, path: string, alias: string] {
  const { id, props } = port;
  const node = nodeOf(view, port);
  return [
    `${node ? nodeName(node) : `node.id.${props.get('node.id') ?? ''}`}:${props.get('port.name') ?? `port.id.${id}`}`,
    props.get('object.path') ?? `port.path.${id}`,
    props.get('port.alias') ?? `port_alias.${id}`,
  ];
}

export function isPortNamed(view: GraphView, port: Port, word: string): boolean {
  return [String(port.id), ...portNames(view, port)].includes(word);
}

export function isNodeNamed(node: Node, word: string): boolean {
  return [String(node.id), nodeName(node), node.props.get('object.path') ?? `node.path.${node.id}`].includes(
    word,
  );
}

/** The outputs of one node and the inputs of another, paired by their numbers. */
export function pairedPorts(view: GraphView, output: Node, input: Node): [Port, Port][] {
  const numbered = (node: Node, side: Side, index: number): Port | undefined =>
    view.portsOf(node.id).find((port) => sideOf(port) === side && dictInt(port.props, 'port.id') === index);
  const pairs: [Port, Port][] = [];
  for (;;) {
    const [from, to] = [numbered(output, 'out', pairs.length), numbered(input, 'in', pairs.length)];
    if (!from || !to) return pairs;
    pairs.push([from, to]);
  }
}
