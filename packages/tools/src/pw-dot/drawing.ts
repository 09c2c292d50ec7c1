// A graph in Graphviz's DOT language.
import { dictInt } from '@pipeloom/spa';
import { orNull, printable } from '../cli/text.js';
import type { Drawable } from './objects.js';

export interface DrawingOptions {
  /** Also clients, devices, factories and modules. */
  readonly all?: boolean | undefined;
  /** Only nodes that have links, and modules that have factories. */
  readonly smart?: boolean | undefined;
  readonly detail?: boolean | undefined;
  readonly leftToRight?: boolean | undefined;
  readonly rightAngles?: boolean | undefined;
}

const LONGEST_TEXT = 128;

/** Text for a quoted label. A backslash would otherwise start one of Graphviz's escapes, or hide a quote. */
function escaped(text: string): string {
  const safe = (part: string): string =>
    printable(part)
      .replace(/["\\]/g, '\\$&')
      .replace(/&(?=#?\w+;)/g, '&amp;');
  let result = '';
  for (const character of text.match(/&#?\w{1,8};|[^]/gu) ?? []) {
    result += safe(character);
    if (result.length >= LONGEST_TEXT) return `${result}...`;
  }
  return result;
}

/** Left-aligned lines of `name: value`. */
function rows(fields: Record<string, string | number | undefined>): string {
  return Object.entries(fields)
    .map(([name, value]) => `${name}: ${escaped(String(value ?? '(null)'))}\\l`)
    .join('');
}

function nameOf({ kind, id }: Drawable): string {
  return `${kind.toLowerCase()}_${id}`;
}

/** The objects of these kinds that it belongs to. */
function owners({ props }: Drawable, ...kinds: string[]): [kind: string, id: number][] {
  return kinds.flatMap((kind) => {
    const id = dictInt(props, `${kind}.id`);
    return id === undefined ? [] : [[kind, id]];
  });
}

function ownerRows(object: Drawable, ...kinds: string[]): string {
  return owners(object, ...kinds)
    .map(([kind, id]) => `${kind}_id: ${id}\\l`)
    .join('');
}

function ownerArrows(object: Drawable, ...kinds: string[]): string {
  return owners(object, ...kinds)
    .map(([kind, id]) => `${nameOf(object)} -> ${kind}_${id} [style=dashed];\n`)
    .join('');
}

function box(object: Drawable, color: string, label: string, gap = '\n'): string {
  return `${nameOf(object)} [shape=box style=filled fillcolor=${color}];${gap}${nameOf(object)} [label="${label}"];\n`;
}

export class Drawing {
  readonly #objects: readonly Drawable[];
  readonly #options: DrawingOptions;
  readonly #drawnGroups = new Set<string>();

  private constructor(objects: readonly Drawable[], options: DrawingOptions) {
    this.#objects = objects;
    this.#options = options;
  }

  static of(objects: readonly Drawable[], options: DrawingOptions): string {
    // Newest first, as in PipeWire's pw-dot.
    const drawing = new Drawing(objects.toReversed(), options);
    return [
      'digraph pipewire {\n',
      options.leftToRight ? 'rankdir = "LR";\n' : '',
      options.rightAngles ? 'splines = ortho;\n' : '',
      ...drawing.#objects
        .filter((object) => drawing.#isWanted(object))
        .map((object) => drawing.#draw(object)),
      '}\n',
    ].join('');
  }

  #all(kind: string): Drawable[] {
    return this.#objects.filter((object) => object.kind === kind);
  }

  #isWanted({ kind, id }: Drawable): boolean {
    const { all = false, smart } = this.#options;
    if (kind === 'Node') {
      const touches = ({ info }: Drawable): boolean =>
        ['output-node-id', 'input-node-id'].some((key) => dictInt(info, key) === id);
      return !smart || this.#all('Link').some(touches);
    }
    if (kind === 'Module' && smart)
      return all && this.#all('Factory').some(({ props }) => dictInt(props, 'module.id') === id);
    return all || kind === 'Link';
  }

  /** Its id, the given rows, and with `detail` all its properties. */
  #label({ kind, id, props }: Drawable, body: string): string {
    const list = [...props].map(([key, value]) => `- ${escaped(key)}: ${escaped(value)}\\l`).join('');
    const detail = this.#options.detail ? `properties:\\l${list || '- none\\l'}` : '';
    return `${kind.toLowerCase()}_id: ${id}\\l${body}${detail}`;
  }

  #draw(object: Drawable): string {
    const { info, props } = object;
    const labelled = (color: string, body: string): string => box(object, color, this.#label(object, body));
    const application = props.get('application.name');
    switch (object.kind) {
      case 'Node':
        return props.has('node.link-group')
          ? this.#group(orNull(props.get('node.link-group')))
          : this.#nodes([object]).join('');
      case 'Link': {
        const end = (key: string): number | undefined => dictInt(info, key.replaceAll('_', '-'));
        const keys = ['output_node_id', 'input_node_id', 'output_port_id', 'input_port_id'];
        const body = rows({
          ...Object.fromEntries(keys.map((key) => [key, end(key)])),
          state: info.get('state'),
        });
        const [from = 0, to = 0] = keys.slice(2).map(end);
        return `${labelled('lightblue', body)}port_${from} -> ${nameOf(object)} -> port_${to};\n`;
      }
      case 'Client':
        return labelled('tan1', rows({ name: application, pid: props.get('application.process.id') }));
      case 'Device': {
        const [api, path] = [props.get('device.api'), props.get('object.path')];
        const body = rows({ name: application, media_class: props.get('media.class'), api, path });
        return labelled('lightpink', body) + ownerArrows(object, 'client', 'factory');
      }
      case 'Factory':
        return (
          labelled('lightyellow', rows({ name: info.get('name') }) + ownerRows(object, 'module')) +
          ownerArrows(object, 'module')
        );
      case 'Module':
        return labelled('lightgrey', rows({ name: info.get('name') }));
      default:
        return '';
    }
  }

  /** The nodes of a loopback or a filter share a frame, which is drawn with the first of them. */
  #group(name: string): string {
    if (this.#drawnGroups.has(name)) return '';
    const head = `subgraph cluster_group_${this.#drawnGroups.size}{\nbgcolor=lavender;\nlabel="${escaped(name)}\\l"\n`;
    this.#drawnGroups.add(name);
    const [frames, arrows] = this.#nodes(
      this.#all('Node').filter(({ props }) => props.get('node.link-group') === name),
    );
    return `${head}${frames}}\n${arrows}`;
  }

  #nodes(nodes: readonly Drawable[]): [frames: string, arrows: string] {
    const arrows = this.#options.all ? nodes.map((node) => ownerArrows(node, 'client', 'factory')) : [];
    return [nodes.map((node) => this.#frame(node)).join(''), arrows.join('')];
  }

  #frame(node: Drawable): string {
    const label = this.#label(
      node,
      rows({ name: node.props.get('node.name'), media_class: node.props.get('media.class') }),
    );
    const ports = this.#all('Port')
      .filter(({ props }) => dictInt(props, 'node.id') === node.id)
      .map((port) => {
        const direction = port.info.get('direction');
        const text = this.#label(port, rows({ name: port.props.get('port.name'), direction }));
        return box(port, direction === 'input' ? 'lightslateblue' : 'lightcoral', text, '');
      });
    const anchor = this.#options.all ? box(node, 'white', ownerRows(node, 'client', 'factory')) : '';
    return `subgraph cluster_${nameOf(node)}{\nbgcolor=palegreen;\nlabel="${label}"\n${ports.join('')}${anchor}}\n`;
  }
}
