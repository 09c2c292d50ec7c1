// The data thread's half of an audio adapter.
import { fill, scale } from '@pipeloom/dsp/render';
import type { Address } from '@pipeloom/sys-native';
import { framesOnOffer } from '../render/input-port.js';
import type { CreateProcessor, Processor, ProcessorHost, RunState } from '../render/processor.js';
import { TimerClock } from '../timer/timer-clock.js';
import type { Endpoint, EndpointHost } from './endpoint.js';
import type { AdapterOptions, AdapterPlugin, Conversion, FromAdapter, ToAdapter } from './messages.js';
import { Pump } from './pump.js';
import { RawMixer } from './raw-mixer.js';

/** A link that never gets ready holds up the other channels for this part of a second only. */
const LINK_WAIT_DIVISOR = 2;

class AdapterProcessor<ToEndpoint, FromEndpoint> implements Processor<ToAdapter<ToEndpoint>> {
  readonly #host: ProcessorHost<FromAdapter<FromEndpoint>>;
  readonly #options: AdapterOptions<ToEndpoint, FromEndpoint>;
  readonly #pump: Pump;
  readonly #endpoint: Endpoint<ToEndpoint> | undefined;
  #timer: TimerClock | undefined = undefined;
  #conversion: Conversion | undefined = undefined;
  #mixer: RawMixer | undefined = undefined;
  #reportedRate = 0;
  #framesWaited = 0;
  /** What is left over from scaling the quantum to a raw port's rate. */
  #remainder = 0;

  constructor(
    host: ProcessorHost<FromAdapter<FromEndpoint>>,
    options: AdapterOptions<ToEndpoint, FromEndpoint>,
  ) {
    this.#host = host;
    this.#options = options;
    this.#pump = new Pump(options.produces);
    const endpointHost: EndpointHost<FromEndpoint> = {
      node: host,
      pump: this.#pump,
      post: (message) => this.#host.post({ from: 'endpoint', message }),
    };
    this.#endpoint = options.endpoint && (host.load(options.endpoint)(endpointHost) as Endpoint<ToEndpoint>);
  }

  get leads(): boolean {
    return this.#endpoint?.leads ?? this.#options.produces;
  }

  process(): void {
    if (this.#options.produces) this.#produce();
    else if (this.#conversion?.raw === true) this.#consumeRaw(this.#conversion);
    else this.#consume();
  }

  setState(state: RunState): void {
    if (state === 'driving' && this.#endpoint?.hasClock !== true) {
      this.#timer ??= new TimerClock(this.#host, this.#options.timer);
    }
    this.#timer?.setState(state);
    this.#endpoint?.setState?.(state);
  }

  receive(message: ToAdapter<ToEndpoint>): void {
    if (message.to === 'endpoint') this.#endpoint?.receive?.(message.message);
    else if (message.to === 'gains') this.#pump.setGains(message.gains);
    else {
      const { conversion } = message;
      this.#conversion = conversion;
      this.#mixer = conversion?.summer && new RawMixer(conversion.summer, conversion.portStride);
      this.#reportedRate = 0;
      this.#pump.setConversion(conversion);
    }
  }

  close(): void {
    this.#timer?.close();
    this.#endpoint?.close?.();
  }

  #produce(): void {
    const { outputs } = this.#host;
    const pump = this.#pump;
    const stride = this.#conversion?.portStride ?? 4;
    const frames = this.#framesOfCycle();
    let linked = false;
    let linking = false;
    for (let id = 0; id < outputs.length; id++) {
      const port = outputs[id];
      if (port === undefined) continue;
      pump.setPort(id, port.begin(frames * stride));
      linked ||= port.linked;
      linking ||= port.linking;
    }
    this.#framesWaited = linking && linked ? Math.min(this.#framesWaited + frames, this.#host.rate) : 0;
    pump.linked = linked && (!linking || this.#framesWaited * LINK_WAIT_DIVISOR >= this.#host.rate);
    pump.begin(frames, this.#isReady());
    this.#endpoint?.transfer(pump);

    // A raw port sends only what there is, since its silence need not be zeros.
    const made = frames - pump.left;
    const sent = this.#conversion?.raw === true ? made : frames;
    for (let id = 0; id < outputs.length; id++) {
      const port = outputs[id];
      if (port === undefined || port.data === 0) continue;
      if (made < sent) fill(port.data + made * stride, 0, (sent - made) * stride);
      port.commit(sent * stride, stride, pump.silent && sent === frames && stride === 4);
    }
  }

  #framesOfCycle(): number {
    const { quantum, rate, maxFrames } = this.#host;
    const conversion = this.#conversion;
    if (conversion?.raw !== true || conversion.portRate === rate || rate <= 0) return quantum;
    const scaled = quantum * conversion.portRate + this.#remainder;
    this.#remainder = scaled % rate;
    return Math.min((scaled - this.#remainder) / rate, maxFrames);
  }

  #consume(): void {
    const { inputs, quantum, maxFrames } = this.#host;
    const elastic = this.#endpoint === undefined || this.#endpoint.elastic === true;
    const frames = elastic ? framesOnOffer(inputs, quantum, maxFrames) : quantum;
    for (let id = 0; id < inputs.length; id++) {
      const samples = inputs[id]?.readSamples(frames);
      if (samples === undefined) continue;
      this.#pump.setPort(id, samples);
      this.#monitor(id, samples, frames);
    }
    this.#pump.begin(frames, this.#isReady());
    this.#endpoint?.transfer(this.#pump);
  }

  /** A single link is passed on bit for bit. */
  #consumeRaw({ portStride, encoded }: Conversion): void {
    const links = this.#host.inputs[0]?.links;
    if (links !== undefined && links.length > 1 && this.#mixer !== undefined) {
      this.#pump.setPort(0, this.#mixer.mix(links));
      this.#pump.begin(this.#mixer.frames, true);
    } else {
      const size = links?.[0]?.size ?? 0;
      const frames = (size - (size % portStride)) / portStride;
      // Zeros fill a pause in compressed audio, so that the device does not run dry.
      const pauses = encoded && frames === 0;
      this.#pump.setPort(0, pauses ? 0 : (links?.[0]?.data ?? 0));
      this.#pump.begin(pauses ? this.#framesOfCycle() : frames, true);
    }
    this.#endpoint?.transfer(this.#pump);
  }

  #monitor(id: number, samples: Address, frames: number): void {
    const port = id < this.#host.outputs.length ? this.#host.outputs[id] : undefined;
    if (port === undefined || port.begin(frames * 4) === 0) return;
    scale(port.data, samples, this.#options.monitorGains + 4 * id, frames);
    port.commit(frames * 4, 4, samples === 0);
  }

  #isReady(): boolean {
    const conversion = this.#conversion;
    const { rate } = this.#host;
    if (conversion === undefined) return false;
    const fits = conversion.raw || conversion.portRate === rate;
    if (!fits && rate !== this.#reportedRate) this.#host.post({ from: 'rate', rate });
    this.#reportedRate = rate;
    return fits;
  }
}

export const create: CreateProcessor<AdapterPlugin<never, never>> = (host, options) =>
  new AdapterProcessor(host, options);
