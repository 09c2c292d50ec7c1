// What the two halves of an adapter tell each other.
import type { ConverterPlan, Gains, SummerPlan } from '@pipeloom/dsp';
import type { Address } from '@pipeloom/sys-native';
import { definePlugin, type Plugin, type PluginUse } from '../plugin.js';
import type { TimerOptions } from '../timer/timer-clock.js';

export interface AdapterOptions<ToEndpoint, FromEndpoint> {
  /** Sound goes from the endpoint to output ports. Otherwise it goes from input ports to the endpoint. */
  readonly produces: boolean;
  /** Without one, sound only reaches the monitor ports. */
  readonly endpoint: PluginUse<ToEndpoint, FromEndpoint, 'endpoint'> | undefined;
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
  /** That port carries compressed audio. */
  readonly encoded: boolean;
  /** For such a port, if it is an input for samples. */
  readonly summer: SummerPlan | undefined;
}

export type ToAdapter<ToEndpoint> =
  | { readonly to: 'conversion'; readonly conversion: Conversion | undefined }
  | { readonly to: 'gains'; readonly gains: Gains }
  | { readonly to: 'endpoint'; readonly message: ToEndpoint };

export type FromAdapter<FromEndpoint> =
  /** The graph no longer runs at the rate of the conversion. */
  | { readonly from: 'rate'; readonly rate: number }
  | { readonly from: 'endpoint'; readonly message: FromEndpoint };

export type AdapterPlugin<ToEndpoint, FromEndpoint> = Plugin<
  AdapterOptions<ToEndpoint, FromEndpoint>,
  ToAdapter<ToEndpoint>,
  FromAdapter<FromEndpoint>
>;

/** One file serves every endpoint, since it only passes their messages on. */
export function adapterPlugin<ToEndpoint, FromEndpoint>(): AdapterPlugin<ToEndpoint, FromEndpoint> {
  return definePlugin(new URL('adapter.plugin.js', import.meta.url));
}
