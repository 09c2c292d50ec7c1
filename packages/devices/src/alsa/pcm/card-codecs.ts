import type { AudioAdapter } from '@pipeloom/graph';
import {
  type Codec,
  CODECS,
  codecsIn,
  codecsToPod,
  get,
  Iec958Codec,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  PodTypeId,
  PropInfoKey,
  PropKey,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import * as keys from './keys.js';

const INFO = pod.object(ObjectType.PropInfo, ParamId.PropInfo, {
  [PropInfoKey.id]: pod.id(PropKey.iec958Codecs),
  [PropInfoKey.description]: pod.string('The codecs that the receiver decodes'),
  [PropInfoKey.type]: pod.id(Iec958Codec.UNKNOWN),
  [PropInfoKey.container]: pod.id(PodTypeId.Array),
});

type Node = Pick<AudioAdapter, 'info' | 'setControls'>;

/** The codecs that are switched on for a digital sink: those set in its Props, or else those of its property. */
export class CardCodecs {
  readonly #node: Node;
  readonly #onChange: () => void;
  #chosen: readonly Codec[] | undefined;
  #enabled: readonly Codec[] = [];

  /** Then call `review`. */
  constructor(node: Node, onChange: () => void) {
    this.#node = node;
    this.#onChange = onChange;
  }

  get enabled(): readonly Codec[] {
    return this.#enabled;
  }

  /** Takes the codecs in a Props param, if it has any. */
  take(param: ObjectPod): void {
    if (!get.property(param, PropKey.iec958Codecs)) return;
    const codecs = codecsIn(param);
    if (!codecs) throw new SystemError('EINVAL', 'iec958Codecs must be an Array of Id');
    this.#chosen = codecs;
    this.review();
  }

  /** Call it when the node's properties have changed. */
  review(): void {
    const wanted = this.#chosen ?? keys.CODECS.read(this.#node.info.props) ?? [];
    const enabled = CODECS.filter((codec) => codec === 'PCM' || wanted.includes(codec));
    if (enabled.join() === this.#enabled.join()) return;
    this.#enabled = enabled;
    // The formats come first: whoever waits for the Props may open a stream at once.
    this.#onChange();
    const values = { [PropKey.iec958Codecs]: codecsToPod(enabled) };
    this.#node.setControls([INFO], pod.object(ObjectType.Props, ParamId.Props, values), 'codecs');
  }
}
