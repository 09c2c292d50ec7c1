// What the two halves of an adapter tell each other.
import type { ConverterPlan, Gains } from '@pipeloom/dsp';
import type { Address } from '@pipeloom/sys-native';
import type { Plugin } from '../render/commands.js';
import type { TimerOptions } from '../render/timer-clock.js';

export interface AdapterOptions {
  /** Sound goes from the endpoint to output ports. Otherwise it goes from input ports to the endpoint. */
  readonly produces: boolean;
  /** A module whose `create` returns an `Endpoint`. Without one, sound only reaches the monitor ports. */
  readonly endpoint: Plugin | undefined;
  readonly timer: TimerOptions;
  /** A float for each monitor port. */
  readonly monitorGains: Address;
}

export interface Conversion {
  readonly plan: ConverterPlan;
  /** The bytes of one frame in one plane, on the side of the ports. */
  readonly portStride: number;
  /** The rate on the side of the ports. */
  readonly portRate: number;
  /** There is one interleaved port, whose rate need not be the graph's. */
  readonly raw: boolean;
}

export type ToAdapter =
  | { readonly to: 'conversion'; readonly conversion: Conversion | undefined }
  | { readonly to: 'gains'; readonly gains: Gains }
  | { readonly to: 'endpoint'; readonly message: unknown };

export type FromAdapter =
  /** The graph no longer runs at the rate of the conversion. */
  { readonly from: 'rate'; readonly rate: number } | { readonly from: 'endpoint'; readonly message: unknown };
