// Real ALSA nodes, both halves, on simulated cards and the manual clock.
import { jest } from '@jest/globals';
import * as alsa from '@pipeloom/alsa-native';
import { type DictInit, dictOf, ParamId, paramFromJson, parseJson } from '@pipeloom/spa';
import { arena } from '@pipeloom/sys-native';
import * as graph from '../../../graph/src/index.js';
import { addPlugin, skip } from '../../../graph/test/unit/offline.js';
import { probe } from '../../../graph/test/unit/probes.js';
import type { BufferedNode } from '../../src/seam/buffered-node.js';
import { type SimulatedCard, simulatedAlsa } from './simulated-card.js';

// The manual clock drives the graph's sources, not its build.
jest.unstable_mockModule('@pipeloom/graph', () => graph);
jest.unstable_mockModule('@pipeloom/alsa-native', () => ({ ...alsa, ...simulatedAlsa }));
const { createSink, createSource } = await import('../../src/alsa/pcm/alsa-node.js');
const { CARD } = await import('../../src/alsa/pcm/messages.js');
addPlugin(CARD.with(undefined), await import('../../src/alsa/pcm/card.plugin.js'));

export type Kind = 'playback' | 'capture';
export type AlsaNode = graph.AudioAdapter & BufferedNode;

export function nodeOn(card: SimulatedCard, kind: Kind, props: DictInit = {}): AlsaNode {
  const all = dictOf({ 'api.alsa.path': card.path, 'adapter.auto-port-config': '{ mode = dsp }' }, props);
  return (kind === 'capture' ? createSource : createSink)(all) as AlsaNode;
}

export function setProps(node: graph.MediaNode, json: string): void {
  node.setParam(ParamId.Props, 0, paramFromJson(ParamId.Props, parseJson(json)));
}

/** @param work the nanoseconds that each cycle takes it */
export function player(sample: (frame: number) => number, work: () => number = () => 0) {
  let frame = 0;
  return probe({ outputs: 1 }, (host) => ({
    process() {
      skip(work());
      const [port, floats] = [host.outputs[0], arena.f32];
      if (!port || port.begin(4 * host.quantum) === 0) return;
      for (let at = port.data >> 2, end = at + host.quantum; at < end; at++) floats[at] = sample(frame++);
      port.commit(4 * host.quantum, 4, false);
    },
  }));
}

export function recorder(hear: (sample: number) => void, work: () => number = () => 0) {
  return probe({ inputs: 1 }, (host) => ({
    process() {
      skip(work());
      const [first, floats] = [(host.inputs[0]?.readSamples(host.quantum) ?? 0) >> 2, arena.f32];
      for (let at = first, end = at + host.quantum; at < end; at++) hear(first === 0 ? 0 : floats[at]);
    },
  }));
}
