// Reads `filter.graph`, and checks that it can run.
import { unknown } from '@pipeloom/context';
import { type JsonNode, type JsonObject, jsonText, kind } from '@pipeloom/spa';
import {
  invalid,
  optional,
  readArguments,
  type Reader,
  type Reading,
  readValue,
  required,
  withDefault,
} from '../../arguments/declare.js';
import { AS_WRITTEN, listOf, OBJECT, OBJECT_OR_SKIPPED, objectOf } from '../../arguments/nested.js';
import { BUILTINS } from './builtins.js';
import { ANY_NUMBER, type Filter, type ReadConfig } from './filter.js';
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

const REFUSED: Reader<never> = {
  expected: 'left out',
  read(node, key) {
    throw invalid(node, `${key} is not supported`, 'ENOTSUP');
  },
};

const NODE = {
  type: withDefault('type', kind.text, ''),
  name: withDefault('name', kind.text, ''),
  plugin: withDefault('plugin', kind.text, ''),
  label: withDefault('label', kind.text, ''),
  config: optional('config', OBJECT_OR_SKIPPED),
  control: optional('control', OBJECT_OR_SKIPPED),
};

const LINK = objectOf({ output: required('output', AS_WRITTEN), input: required('input', AS_WRITTEN) });

const GRAPH = {
  nodes: withDefault('nodes', listOf(OBJECT), []),
  links: withDefault('links', listOf(LINK), []),
  inputs: optional('inputs', listOf(AS_WRITTEN)),
  outputs: optional('outputs', listOf(AS_WRITTEN)),
  captureVolumes: optional('capture.volumes', REFUSED),
  playbackVolumes: optional('playback.volumes', REFUSED),
};

/** The plugins and files that it names are opened, but nothing is started. */
export async function readFilterGraph(description: JsonObject, reading: Reading): Promise<FilterGraph> {
  const graph = await wireStages(description, reading);
  if (graph.inputs.length === 0 || graph.outputs.length === 0)
    throw invalid(description, 'the graph needs an input and an output');
  return graph;
}

async function wireStages(graph: JsonObject, reading: Reading): Promise<FilterGraph> {
  const given = readArguments(GRAPH, graph, reading, 'key of filter.graph');
  const stages = await Promise.all(given.nodes.map((node) => readStage(node, reading)));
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
  for (const { output, input } of given.links) {
    const { stage, port } = find(input, 'inputs');
    if (stage.sources[port]) throw invalid(input, `${input.text} is linked twice: put a mixer before it`);
    stage.sources[port] = find(output, 'outputs');
  }
  const ends = (side: 'inputs' | 'outputs', usual: Stage): (PortRef | undefined)[] => {
    const list = given[side];
    if (!list)
      return usual.filter[side].flatMap((_, port) =>
        side === 'inputs' && usual.sources[port] ? [] : { stage: usual, port },
      );
    return list.map((item) => {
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

async function readStage(node: JsonObject, reading: Reading): Promise<Stage> {
  const { type, name, plugin, label, control, ...given } = readArguments(
    NODE,
    node,
    reading,
    'key of a filter',
  );
  if (type !== 'builtin' && type !== 'ladspa')
    throw invalid(node, `the filter type "${type}" is not supported: use builtin or ladspa`, 'ENOTSUP');
  const make = type === 'ladspa' ? () => ladspaFilter(plugin, label) : BUILTINS.get(label);
  if (!make) throw invalid(node, unknown('builtin filter', label, BUILTINS.keys()), 'ENOTSUP');
  let unread: JsonObject | undefined = given.config ?? { ...node, entries: [] };
  const config: ReadConfig = (shape) => {
    const object = unread ?? { ...node, entries: [] };
    unread = undefined;
    return readArguments(shape, object, reading, `key in the config of ${label}`);
  };
  const filter = await make(config);
  // A filter that has not asked for its config knows no key.
  config({});
  const values = filter.controls.map(({ initial }) => initial);
  const names = filter.controls.map((each) => each.name);
  for (const entry of control?.entries ?? []) {
    const index = names.indexOf(portName(filter, entry.key));
    if (index < 0) throw invalid(entry, unknown(`control of ${name || label}`, entry.key, names));
    const flag = ['false', 'true'].indexOf(entry.value.text);
    values[index] = flag >= 0 ? flag : readValue(ANY_NUMBER, entry.value, entry.key, reading);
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
