// Turns a filter graph into the steps of a program.
import { addMixer, type FilterBuilder } from '@pipeloom/dsp';
import { type Address, SystemError } from '@pipeloom/sys-native';
import type { Planes } from '../../bridge/messages.js';
import { planeAt } from '../../bridge/pair.js';
import type { Retune } from './filter.js';
import type { FilterGraph, PortRef, Stage } from './read-graph.js';

/** The graph is repeated as often as the channels need. Returns, for each stage, how to retune its instances. */
export function compileGraph(
  graph: FilterGraph,
  builder: FilterBuilder,
  input: Planes,
  output: Planes,
): Map<Stage, Retune[]> {
  const { inputs, outputs } = graph;
  const copies = Math.max(1, Math.floor(input.count / inputs.length));
  if (copies !== Math.max(1, Math.floor(output.count / outputs.length))) {
    const shape = `${inputs.length} inputs and ${outputs.length} outputs`;
    throw new SystemError(
      'EINVAL',
      `a graph of ${shape} does not fit ${input.count} channels in and ${output.count} out`,
    );
  }
  const retunes = new Map(graph.stages.map((stage): [Stage, Retune[]] => [stage, []]));
  const read = [...outputs, ...graph.stages.flatMap(({ sources }) => sources)];
  const unity = builder.control(1);

  for (let copy = 0; copy < copies; copy++) {
    const buffers = new Map<Stage, (Address | undefined)[]>();
    const bufferOf = (ref: PortRef | undefined): Address | undefined =>
      ref && buffers.get(ref.stage)?.[ref.port];
    for (const stage of graph.stages) {
      const isPort = (port: number) => (ref: PortRef | undefined) =>
        ref?.stage === stage && ref.port === port;
      const fed = stage.filter.inputs.map((_, port) => {
        const channel = inputs.findIndex(isPort(port));
        const plane = copy * inputs.length + channel;
        return channel >= 0 && plane < input.count ? planeAt(input, plane) : bufferOf(stage.sources[port]);
      });
      const filled = stage.filter.outputs.map((_, port) =>
        read.some(isPort(port)) ? builder.buffer() : undefined,
      );
      buffers.set(stage, filled);
      const retune = stage.filter.build({ builder, inputs: fed, outputs: filled, values: stage.values });
      if (retune) retunes.get(stage)?.push(retune);
    }
    outputs.forEach((ref, channel) => {
      const [samples, plane] = [bufferOf(ref), copy * outputs.length + channel];
      if (samples && plane < output.count)
        addMixer(builder, [{ samples, gain: unity }], planeAt(output, plane));
    });
  }
  return retunes;
}
