// Nodes for the rig that make, pass on and note samples.
import { type DictInit, dictOf } from '@pipeloom/spa';
import { type Address, arena } from '@pipeloom/sys-native';
import { dspPort } from '../../src/adapter/port-specs.js';
import { Direction } from '../../src/media-node.js';
import { LocalNode } from '../../src/node/local-node.js';
import type { Processor, ProcessorHost } from '../../src/render/processor.js';
import { inlinePlugin } from './offline.js';

export interface Ports {
  readonly inputs?: number;
  readonly outputs?: number;
  readonly props?: DictInit;
}

/** A node with ports of floats, whose render half is `create`. */
export function probe(
  { inputs = 0, outputs = 0, props }: Ports,
  create: (host: ProcessorHost<string>) => Processor<string>,
): LocalNode<string, string> {
  const processor = inlinePlugin<string, string>(create);
  const node = new LocalNode({
    props: dictOf(props),
    processor,
    maxInputPorts: inputs,
    maxOutputPorts: outputs,
  });
  for (let id = 0; id < inputs; id++) node.addPort(dspPort(Direction.Input, id, node.maxFrames, {}));
  for (let id = 0; id < outputs; id++) node.addPort(dspPort(Direction.Output, id, node.maxFrames, {}));
  return node;
}

/** A copy of the floats at an address, where 0 is silence. */
export function floatsAt(address: Address, frames: number): number[] {
  return address === 0 ? zeros(frames) : [...arena.f32.subarray(address >> 2, (address >> 2) + frames)];
}

export function send(
  host: Pick<ProcessorHost, 'outputs'>,
  portId: number,
  samples: readonly number[],
  silent = false,
): void {
  const port = host.outputs[portId];
  if (!port || port.begin(samples.length * 4) === 0) return;
  arena.f32.set(samples, port.data >> 2);
  port.commit(samples.length * 4, 4, silent);
}

/** Sends `sample` of each frame that it has run for. By default that counts 1, 2, 3, … */
export function source(
  sample: (frame: number, channel: number) => number = (frame) => frame + 1,
  channels = 1,
) {
  let start = 0;
  return probe({ outputs: channels }, (host) => ({
    process() {
      for (let id = 0; id < channels; id++)
        send(
          host,
          id,
          range(start, host.quantum).map((frame) => sample(frame, id)),
        );
      start += host.quantum;
    },
  }));
}

/** Its `take` returns what a port has had since the last call for that port. */
export function sink(channels = 1) {
  const heard = range(0, channels).map((): number[] => []);
  const node = probe({ inputs: channels }, (host) => ({
    process() {
      for (const [id, samples] of heard.entries())
        samples.push(...floatsAt(host.inputs[id]?.readSamples(host.quantum) ?? 0, host.quantum));
    },
  }));
  return Object.assign(node, { take: (channel = 0) => heard[channel].splice(0) });
}

/** Passes on `change` of each sample. */
export function filter(change: (sample: number) => number, props?: DictInit) {
  return probe({ inputs: 1, outputs: 1, props }, (host) => ({
    process: () =>
      send(host, 0, floatsAt(host.inputs[0]?.readSamples(host.quantum) ?? 0, host.quantum).map(change)),
  }));
}

export function range(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => first + index);
}

export function zeros(count: number): number[] {
  return Array<number>(count).fill(0);
}
