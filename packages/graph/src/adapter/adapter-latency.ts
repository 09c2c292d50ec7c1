// The latencies that an adapter shows on itself and on its ports.
import {
  addProcessLatency,
  declareKey,
  kind,
  type Latency,
  latencyToPod,
  type ObjectPod,
  ParamId,
  type ProcessLatency,
  processLatencyFromPod,
  processLatencyToPod,
  zeroLatency,
} from '@pipeloom/spa';
import { Direction } from '../media-node.js';
import type { LocalNode } from '../node/local-node.js';

/** The monitor ports pass on the latency of what feeds the node. */
const MONITOR_PASSTHROUGH = declareKey('object', 'monitor.passthrough', kind.boolean);

type Adapter = Pick<LocalNode, 'info' | 'params' | 'localPorts' | 'latencyBeyond'>;

export class AdapterLatency {
  readonly #node: Adapter;
  readonly #direction: Direction;
  #own: Latency;
  #process: ProcessLatency = { quantum: 0, rate: 0, ns: 0 };

  /** @param direction that of the ports which carry the endpoint's sound */
  constructor(node: Adapter, direction: Direction) {
    this.#node = node;
    this.#direction = direction;
    this.#own = zeroLatency(direction);
  }

  get processParam(): ObjectPod {
    return processLatencyToPod(this.#process);
  }

  setOwn(latency: Latency): void {
    this.#own = { ...latency, direction: this.#direction };
    this.update();
  }

  setProcess(param: ObjectPod | undefined): void {
    this.#process = processLatencyFromPod(param);
    this.#node.params.set(ParamId.ProcessLatency, [this.processParam]);
    this.update();
  }

  /** Call it when the ports have changed, or the latency beyond them. */
  update(): void {
    const [node, direction] = [this.#node, this.#direction];
    const own = addProcessLatency(this.#own, this.#process);
    const beyond = node.latencyBeyond(direction);
    const monitored = MONITOR_PASSTHROUGH.read(node.info.props) ? beyond : zeroLatency(Direction.Output);
    for (const port of node.localPorts())
      port.setLatency(port.spec.direction === direction ? own : monitored);
    const both = direction === Direction.Input ? [own, beyond] : [beyond, own];
    node.params.set(ParamId.Latency, both.map(latencyToPod));
  }
}
