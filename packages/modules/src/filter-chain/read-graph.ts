// Reads `filter.graph`, and checks that it can run.
import { unknown } from '@pipeloom/context';
import { jsonMember, type JsonNode, type JsonObject, jsonText, parseJsonObject } from '@pipeloom/spa';
import { invalid, itemsOf, numberArgument } from '../arguments.js';
import { BUILTINS } from './builtins.js';
import type { Filter } from './filter.js';
import { ladspaFilter } from './ladspa.js';

export interface Stage {
  readonly name: string;
  readonly filter: Filter;
  /** Those of its controls. They change while it runs. */
  readonly values: number[];
  /** By input port: the output that feeds it. */
  readonly sources: (PortRef | undefined)[];
}

export interface PortRef {
  readonly stage: Stage;
  readonly port: number;
}

export interface FilterGraph {
  /** Each comes after those that feed it. */
  readonly stages: readonly Stage[];
  /** By channel. Undefined leaves one out. */
  readonly inputs: readonly (PortRef | undefined)[];
  readonly outputs: readonly (PortRef | undefined)[];
}

/** @param args the module's. The plugins and files that they name are opened, but nothing is started. */
export async function readGraph(args: JsonObject): Promise<FilterGraph> {
  const description = jsonMember(args, 'filter.graph');
  if (!description) throw invalid(args, 'filter.graph is missing');
  const graph = await wireStages(
    description.kind === 'scalar' ? parseJsonObject(description.text) : description,
  );
  if (graph.inputs.length === 0 || graph.outputs.length === 0)
    throw invalid(description, 'the graph needs an input and an output');
  return graph;
}

async function wireStages(graph: JsonNode): Promise<FilterGraph> {
  for (const key of ['capture.volumes', 'playback.volumes']) {
    if (jsonMember(graph, key)) throw invalid(graph, `${key} is not supported`, 'ENOTSUP');
  }
  const stages = await Promise.all(itemsOf(jsonMember(graph, 'nodes')).map(readStage));
  const [first, last] = [stages[0], stages.at(-1)];
  if (!first || !last) throw invalid(graph, 'filter.graph needs at least one entry in nodes');

  const find = (node: JsonNode, side: 'inputs' | 'outputs'): PortRef => {
    const named = stages.find(({ name }) => node.text.startsWith(`${name}:`));
    const stage = named ?? (side === 'inputs' ? first : last);
    const name = portName(stage.filter, named ? node.text.slice(named.name.length + 1) : node.text);
    const port = stage.filter[side].indexOf(name);
    const known = stages.flatMap((it) => it.filter[side].map((audio) => `${it.name}:${audio}`));
    if (port < 0) throw invalid(node, unknown(`audio ${side.slice(0, -1)}`, node.text, known));
    return { stage, port };
  };
  for (const link of itemsOf(jsonMember(graph, 'links'))) {
    const [output, input] = [jsonMember(link, 'output'), jsonMember(link, 'input')];
    if (!output || !input) throw invalid(link, 'a link needs an output and an input');
    const { stage, port } = find(input, 'inputs');
    if (stage.sources[port]) throw invalid(link, `${input.text} is linked twice: put a mixer before it`);
    stage.sources[port] = find(output, 'outputs');
  }
  const ends = (side: 'inputs' | 'outputs', usual: Stage): (PortRef | undefined)[] => {
    const list = jsonMember(graph, side);
    if (!list)
      return usual.filter[side].flatMap((_, port) =>
        side === 'inputs' && usual.sources[port] ? [] : { stage: usual, port },
      );
    return itemsOf(list).map((item) => {
      const ref = jsonText(item) === null ? undefined : find(item, side);
      if (side === 'inputs' && ref?.stage.sources[ref.port])
        throw invalid(item, `${item.text} is both an input and linked`);
      return ref;
    });
  };
  return { stages: inOrder(stages, graph), inputs: ends('inputs', first), outputs: ends('outputs', last) };
}

/** A port may be given by its number. */
function portName({ portOrder, inputs, outputs, controls }: Filter, word: string): string {
  const order = portOrder ?? [...outputs, ...inputs, ...controls.map(({ name }) => name)];
  return (/^\d+$/.test(word) ? order[Number(word)] : undefined) ?? word;
}

async function readStage(node: JsonNode): Promise<Stage> {
  const [type = '', name = '', plugin = '', label = ''] = ['type', 'name', 'plugin', 'label'].map(
    (key) => jsonMember(node, key)?.text,
  );
  if (type !== 'builtin' && type !== 'ladspa')
    throw invalid(node, `the filter type "${type}" is not supported: use builtin or ladspa`, 'ENOTSUP');
  const make = type === 'ladspa' ? () => ladspaFilter(plugin, label) : BUILTINS.get(label);
  if (!make) throw invalid(node, unknown('builtin filter', label, BUILTINS.keys()), 'ENOTSUP');
  const filter = await make(jsonMember(node, 'config'));
  const values = filter.controls.map(({ initial }) => initial);
  const given = jsonMember(node, 'control');
  const names = filter.controls.map((control) => control.name);
  for (const entry of given?.kind === 'object' ? given.entries : []) {
    const index = names.indexOf(portName(filter, entry.key));
    if (index < 0) throw invalid(entry, unknown(`control of ${name || label}`, entry.key, names));
    const flag = ['false', 'true'].indexOf(entry.value.text);
    values[index] = flag >= 0 ? flag : numberArgument(given, entry.key, 0);
  }
  return { name, filter, values, sources: [] };
}

function inOrder(stages: readonly Stage[], graph: JsonNode): Stage[] {
  const ordered = new Set<Stage>();
  const isDue = (stage: Stage): boolean =>
    !ordered.has(stage) && stage.sources.every((source) => !source || ordered.has(source.stage));
  for (let next; (next = stages.find(isDue));) ordered.add(next);
  const stuck = stages.filter((stage) => !ordered.has(stage)).map(({ name }) => name);
  if (stuck.length > 0) throw invalid(graph, `the links make a loop among ${stuck.join(', ')}`);
  return [...ordered];
}
