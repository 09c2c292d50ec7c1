import type { EndpointPlugin, Receiving } from '../plugin.js';
import type { ProcessorHost, RunState } from '../render/processor.js';
import type { Pump } from './pump.js';

/** The type of the `create` that a plugin's file exports. */
export type CreateEndpoint<Definition> =
  Definition extends EndpointPlugin<infer Options, infer ToRender, infer FromRender>
    ? (host: EndpointHost<FromRender>, options: Options) => Endpoint<ToRender> & Receiving<ToRender>
    : never;

/** The far side of an adapter, on the data thread: a ring, a sound card, a filter. */
export interface Endpoint<ToRender = never> {
  /** It starts the cycles itself when it drives, through `host.node.driver`. Otherwise a timer does. */
  readonly hasClock?: boolean;
  /** See `Processor.leads`. */
  readonly leads?: boolean;
  /** It is tied to no clock, so around a change of quantum it takes what its links bring, not a quantum. */
  readonly elastic?: boolean;
  /** Moves one cycle through the pump. It must not allocate, block or log. */
  transfer(pump: Pump): void;
  setState?(state: RunState): void;
  /** Gets what `AudioAdapter.postToEndpoint` sends, between cycles. */
  readonly receive?: (message: ToRender) => void;
  close?(): void;
}

export interface EndpointHost<FromRender = never> {
  readonly node: ProcessorHost;
  readonly pump: Pump;
  /** Becomes an `endpoint` event of the adapter. It allocates, so it is for rare events. */
  readonly post: (message: FromRender) => void;
}
