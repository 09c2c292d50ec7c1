// A graph of filters between two nodes, whose controls are Props of the first.
import {
  get,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  PropInfoKey,
  PropKey,
  type ScalarPod,
} from '@pipeloom/spa';
import type { PairArguments } from '../../arguments/pair.js';
import { openPair } from '../../bridge/pair.js';
import type { ModuleInstance } from '../../instance/instance.js';
import { compileGraph } from './compile.js';
import type { Control, Retune } from './filter.js';
import type { FilterGraph, Stage } from './read-graph.js';

export function startFilterChain(module: ModuleInstance, sides: PairArguments, graph: FilterGraph): void {
  let retunes = new Map<Stage, Retune[]>();
  const { feed } = openPair(module, 'filter-chain', sides, {
    usualChannels: [graph.inputs.length, graph.outputs.length],
    build: (builder, input, output) => void (retunes = compileGraph(graph, builder, input, output)),
  });

  const controls = graph.stages.flatMap((stage) =>
    stage.filter.controls.map((control, index) => ({
      stage,
      index,
      control,
      name: stage.name ? `${stage.name}:${control.name}` : control.name,
    })),
  );
  const infos = controls.map(({ name, control }) => describeControl(name, control));
  const publish = (): void => {
    const fields = controls.flatMap(({ name, control, stage, index }) => [
      pod.string(name),
      valuePod(control, stage.values[index] ?? 0),
    ]);
    feed.node.setControls(
      infos,
      pod.object(ObjectType.Props, ParamId.Props, { [PropKey.params]: pod.struct(...fields) }),
    );
  };
  const setControls = (param: ObjectPod): void => {
    const asked = get.pairs(param, PropKey.params);
    const changed = new Set<Stage>();
    for (const { name, control, stage, index } of controls) {
      const value = Number(get.bool(asked?.get(name)) ?? get.number(asked?.get(name)));
      if (!Number.isFinite(value)) continue;
      stage.values[index] = Math.min(Math.max(value, control.min), control.max);
      changed.add(stage);
    }
    if (changed.size === 0) return;
    feed.post({
      patches: [...changed].flatMap(
        (stage) => retunes.get(stage)?.flatMap((retune) => retune(stage.values)) ?? [],
      ),
    });
    publish();
  };
  module.follow(feed.node.events, { props: setControls });
  publish();
}

function valuePod({ type }: Control, value: number): ScalarPod {
  return type === 'boolean'
    ? pod.bool(value > 0)
    : type === 'integer'
      ? pod.int(Math.round(value) | 0)
      : pod.float(value);
}

function describeControl(name: string, control: Control): ObjectPod {
  const [initial, min, max] = [
    valuePod(control, control.initial),
    valuePod(control, control.min),
    valuePod(control, control.max),
  ];
  return pod.object(ObjectType.PropInfo, ParamId.PropInfo, {
    [PropInfoKey.name]: pod.string(name),
    [PropInfoKey.type]:
      control.type === 'boolean'
        ? pod.oneOf(initial, [pod.bool(false), pod.bool(true)])
        : pod.range(initial, min, max),
    [PropInfoKey.params]: pod.bool(true),
  });
}
