import type { AudioAdapter } from '@pipeloom/graph';
import {
  addProcessLatency,
  type Dict,
  get,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  processLatencyToPod,
  PropInfoKey,
  PropKey,
  zeroLatency,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import * as keys from './keys.js';

/** The range for a slider, in nanoseconds. More is taken too. */
const USUAL_OFFSET = 2e9;

const OFFSET_INFO = pod.object(ObjectType.PropInfo, ParamId.PropInfo, {
  [PropInfoKey.id]: pod.id(PropKey.latencyOffsetNsec),
  [PropInfoKey.description]: pod.string('Latency offset (ns)'),
  [PropInfoKey.type]: pod.range(pod.long(0), pod.long(-USUAL_OFFSET), pod.long(USUAL_OFFSET)),
});

type Node = Pick<AudioAdapter, 'direction' | 'graphRate' | 'setControls' | 'setOwnLatency' | 'setParam'>;

/**
 * The latency that an ALSA node reports: a cycle, the card's delay, and the offset in its Props. The adapter adds the
 * ProcessLatency. That is kept apart from the offset, which a card sets with each change of volume.
 */
export class CardLatency {
  readonly #node: Node;
  #seconds = 0;
  #offsetNs = 0;

  constructor(node: Node, props: Dict) {
    this.#node = node;
    const [rate = 0, ns = 0] = [keys.INTERNAL_FRAMES.read(props), keys.INTERNAL_NS.read(props)];
    node.setParam(ParamId.ProcessLatency, 0, processLatencyToPod({ quantum: 0, rate, ns }));
    this.#showOffset();
  }

  /** What the card holds beyond a cycle. */
  setDelay(seconds: number): void {
    this.#seconds = seconds;
    this.report();
  }

  /** Takes the offset in a Props param, if it has one. */
  take(param: ObjectPod): void {
    if (!get.property(param, PropKey.latencyOffsetNsec)) return;
    const offset = Math.round(get.number(param, PropKey.latencyOffsetNsec) ?? NaN);
    if (!Number.isSafeInteger(offset))
      throw new SystemError('EINVAL', 'latencyOffsetNsec must be a number of nanoseconds, under 100 days');
    if (offset === this.#offsetNs) return;
    this.#offsetNs = offset;
    this.#showOffset();
  }

  /** A Latency counts frames at the graph's rate, so call it when that may have changed. */
  report(): void {
    const node = this.#node;
    const own = { quantum: 1, rate: Math.round(this.#seconds * node.graphRate), ns: this.#offsetNs };
    node.setOwnLatency(addProcessLatency(zeroLatency(node.direction), own));
  }

  #showOffset(): void {
    const values = { [PropKey.latencyOffsetNsec]: pod.long(this.#offsetNs) };
    this.#node.setControls([OFFSET_INFO], pod.object(ObjectType.Props, ParamId.Props, values));
    this.report();
  }
}
