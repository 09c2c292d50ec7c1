// The control half of an audio adapter: a node that converts between an endpoint's format and its ports.
import { logger } from '@pipeloom/context';
import {
  ConverterSetup,
  DITHER_METHOD,
  DITHER_NOISE,
  isPlanar,
  RESAMPLE_PEAKS,
  SAMPLE_FORMATS,
  sampleSize,
} from '@pipeloom/dsp';
import {
  addProcessLatency,
  type AudioFormat,
  audioFormatFromPod,
  audioFormatToPod,
  declareKey,
  type Dict,
  dictOf,
  FormatKey,
  get,
  Hooks,
  kind,
  type Latency,
  latencyToPod,
  MAX_CHANNELS,
  NodeFlag,
  type ObjectPod,
  ObjectType,
  ParamId,
  ParamInfoFlag,
  pod,
  podEquals,
  PortConfigKey,
  type ProcessLatency,
  processLatencyFromPod,
  processLatencyToPod,
  SampleFormatId,
  zeroLatency,
} from '@pipeloom/spa';
import { arena, Mapping, messageOf, SystemError } from '@pipeloom/sys-native';
import { LocalNode, type NodeRunState } from '../node/local-node.js';
import { Direction } from '../media-node.js';
import { timerOptionsOf } from '../timer/options.js';
import type { PluginUse } from '../plugin.js';
import { dataThread } from '../thread/data-thread.js';
import { AdapterProps } from './adapter-props.js';
import { autoPortConfig } from './auto-port-config.js';
import { chooseFormat, restrictFormats } from './format-choice.js';
import { adapterPlugin, type FromAdapter, type ToAdapter } from './messages.js';
import { enumPortConfig, type PortConfig, portConfigFromPod, portConfigToPod } from './port-config.js';
import { adapterPortProps, dspPort, rawPort } from './port-specs.js';
import { PROP_INFO } from './prop-info.js';
import { RESAMPLE_DISABLE } from './settings.js';
import type { Volumes } from './volumes.js';

export interface AdapterSpec<ToEndpoint = never, FromEndpoint = never> {
  /** That of the ports. `Input` is a sink or a capture stream, and has monitor ports. */
  readonly direction: Direction;
  readonly props: Dict;
  /** EnumFormat params of the endpoint. One without a rate follows the graph's. */
  readonly formats: readonly ObjectPod[];
  /** Without one, sound only reaches the monitor ports. */
  readonly endpoint?: PluginUse<ToEndpoint, FromEndpoint, 'endpoint'> | undefined;
  /** Keeps a resampler even between equal rates, so that `Pump.setRateAdjust` works. */
  readonly adaptive?: boolean | undefined;
  /** `PortFlag` bits for the ports that carry the endpoint's sound. */
  readonly portFlags?: number;
}

export interface AdapterEvents<FromEndpoint> {
  /**
   * The endpoint is about to run in this format, or is suspended. What a listener posts to the endpoint applies
   * together with the new conversion. One that throws makes the start fail.
   */
  format: [format: AudioFormat | undefined];
  /** Someone has set Props. The volumes have already taken effect. */
  props: [param: ObjectPod];
  endpoint: [message: FromEndpoint];
}

const log = logger('spa.audioadapter');

/** The monitor ports pass on the latency of what feeds the node. */
const MONITOR_PASSTHROUGH = declareKey('object', 'monitor.passthrough', kind.boolean);

const { Read, Write, ReadWrite } = ParamInfoFlag;
const DEFAULT_FORMAT: AudioFormat = { format: 'F32P', rate: 48000, positions: ['FL', 'FR'] };

export class AudioAdapter<ToEndpoint = never, FromEndpoint = never> extends LocalNode<
  ToAdapter<ToEndpoint>,
  FromAdapter<FromEndpoint>
> {
  readonly events: Hooks<AdapterEvents<FromEndpoint>> = new Hooks();
  readonly direction: Direction;
  readonly #props = new AdapterProps(() => this.info.props);
  readonly #converts: boolean;
  readonly #portFlags: number;
  readonly #monitorGains: Mapping;
  #adaptive: boolean;
  #offered: readonly ObjectPod[];
  /** What is left of the offered formats once a session manager has set one. */
  #allowed: readonly ObjectPod[] | undefined;
  #config: PortConfig = { mode: 'none' };
  /** The endpoint's, from Start until Suspend. */
  #format: AudioFormat | undefined;
  #setup: { readonly key: string; readonly converter: ConverterSetup } | undefined;
  #hasWarnedOfDrift = false;
  #ownLatency: Latency;
  #processLatency: ProcessLatency = { quantum: 0, rate: 0, ns: 0 };

  constructor({
    direction,
    props,
    formats,
    endpoint,
    adaptive = false,
    portFlags = 0,
  }: AdapterSpec<ToEndpoint, FromEndpoint>) {
    // What can be refused comes first, since nothing could free the memory of a half-made node.
    const config = autoPortConfig(props, chooseFormat(formats, DEFAULT_FORMAT));
    const timer = timerOptionsOf(props);
    const produces = direction === Direction.Output;
    const monitorGains = Mapping.allocate(MAX_CHANNELS * 4);
    const processor = adapterPlugin<ToEndpoint, FromEndpoint>().with({
      produces,
      endpoint,
      timer,
      monitorGains: monitorGains.address,
    });
    super({
      props: dictOf({ 'port.group': 'stream.0' }, props),
      processor,
      maxInputPorts: produces ? 0 : MAX_CHANNELS + 1,
      maxOutputPorts: MAX_CHANNELS + 1,
    });
    this.direction = direction;
    this.#converts = endpoint !== undefined;
    this.#adaptive = adaptive;
    this.#monitorGains = monitorGains;
    this.#portFlags = portFlags;
    this.#offered = formats;
    this.#ownLatency = zeroLatency(direction);
    this.flags |= produces ? NodeFlag.OutPortConfig : NodeFlag.InPortConfig;

    this.params.set(ParamId.EnumFormat, formats, Read);
    this.params.set(ParamId.PropInfo, PROP_INFO, Read);
    this.params.set(ParamId.Props, [], ReadWrite);
    this.params.set(ParamId.Format, [], Write);
    this.params.set(ParamId.EnumPortConfig, [enumPortConfig(direction)], Read);
    this.params.set(ParamId.PortConfig, [], ReadWrite);
    this.params.set(ParamId.Latency, [], ReadWrite);
    this.params.set(ParamId.ProcessLatency, [processLatencyToPod(this.#processLatency)], ReadWrite);
    this.params.set(ParamId.Tag, [], ReadWrite);
    this.hooks.listen({
      message: (message) => this.#receive(message),
      latency: () => this.#updateLatency(),
      portFormat: () => this.#config.mode === 'dsp' || this.#reconfigure(),
    });
    this.#configurePorts(config);
    this.publish();
  }

  get volumes(): Volumes {
    return this.#props.volumes;
  }

  /** The endpoint's format, from Start until Suspend. */
  get format(): AudioFormat | undefined {
    return this.#format;
  }

  /** Takes the volumes that a stream is opened with. Unlike with `setParam`, a lock does not refuse them. */
  setStartVolumes(param: ObjectPod): void {
    this.#props.takeStartVolumes(param);
    this.#applyVolumes();
    this.publish();
  }

  postToEndpoint(message: ToEndpoint): void {
    this.post({ to: 'endpoint', message });
  }

  /** Replaces the endpoint's formats. A running adapter changes over between two cycles. */
  setFormats(formats: readonly ObjectPod[]): void {
    const near = this.#format && this.#portFormat(this.graphRate);
    const problem = this.#rateProblem(
      this.#props.current,
      near,
      chooseFormat(formats, near ?? DEFAULT_FORMAT),
    );
    if (problem !== undefined) throw new SystemError('ENOTSUP', problem);
    this.#offered = formats;
    this.#allowed = undefined;
    this.params.set(ParamId.EnumFormat, formats);
    this.#reconfigure();
    this.publish();
  }

  /** Shows controls of the endpoint beside the volumes. The `props` event tells when someone sets one. */
  setControls(infos: readonly ObjectPod[], props: ObjectPod): void {
    this.params.set(ParamId.PropInfo, [...PROP_INFO, ...infos]);
    this.#props.controls = { infos, values: props };
    this.#applyVolumes();
    this.publish();
  }

  /** See `AdapterSpec.adaptive`. */
  setAdaptive(adaptive: boolean): void {
    this.#adaptive = adaptive;
    this.#reconfigure();
  }

  /** Says how far the ports are from the device that lies behind the endpoint. */
  setOwnLatency(latency: Latency): void {
    this.#ownLatency = { ...latency, direction: this.direction };
    this.#updateLatency();
    this.publish();
  }

  override setParam(id: number, flags: number, param: ObjectPod | undefined): void {
    if (id === ParamId.Format) {
      this.#allowed = param && restrictFormats(this.#offered, param);
      this.#reconfigure();
    } else if (id === ParamId.PortConfig) {
      if (get.bool(param, PortConfigKey.control))
        log.warn(`${this.#props.nodeName} gets no control port: adapters have none`);
      this.#configurePorts(param ? portConfigFromPod(param, this.direction) : { mode: 'none' });
    } else if (id === ParamId.Props) {
      if (param) this.#setProps(param);
    } else if (id === ParamId.ProcessLatency) {
      this.#processLatency = processLatencyFromPod(param);
      this.params.set(id, [processLatencyToPod(this.#processLatency)]);
      this.#updateLatency();
    } else if (id === ParamId.Tag) this.params.set(id, param ? [param] : []);
    else if (id !== ParamId.Latency) super.setParam(id, flags, param);
    this.publish();
  }

  override close(): Promise<void> {
    const wasOpen = !this.isClosed;
    const closed = super.close();
    this.events.clear();
    if (wasOpen) dataThread.release(this.#monitorGains, this.#setup?.converter);
    return closed;
  }

  protected override changeState(state: NodeRunState): void {
    try {
      if (state === 'running') this.#prepare(this.graphRate);
    } catch (error) {
      // The throw reaches only the host. The owner of a stream would wait for cycles that never come.
      this.#giveUp(error as Error);
      throw error;
    }
    super.changeState(state);
    if (state !== 'suspended' || !this.#format) return;
    this.#format = undefined;
    this.#replaceConverter(undefined);
    this.params.set(ParamId.Format, [], Write);
    this.events.emit('format', undefined);
  }

  #setProps(param: ObjectPod): void {
    if (param.objectType !== ObjectType.Props)
      throw new SystemError('EINVAL', 'the param is no Props object');
    const far = this.#format;
    const refusal = this.#props.take(
      param,
      (props) => far && this.#rateProblem(props, this.#portFormat(this.graphRate), far),
    );
    this.#reconfigure();
    this.events.emit('props', param);
    this.publish();
    if (refusal) throw refusal;
  }

  /** Without the resampler, two rates would play at the wrong pitch. A meter's peaks need none. */
  #rateProblem(props: Dict, near: AudioFormat | undefined, far: AudioFormat): string | undefined {
    if (!this.#converts || !near || near.rate === far.rate) return undefined;
    if (!RESAMPLE_DISABLE.read(props) || RESAMPLE_PEAKS.read(props)) return undefined;
    return `${RESAMPLE_DISABLE.name} is set, but ${this.#props.nodeName} has ${far.rate} Hz and its ports have ${near.rate} Hz`;
  }

  /** A Pulse client learns only that its stream has ended, so the cause goes to the log too. */
  #giveUp(error: Error): void {
    log.warn(`${this.#props.nodeName} cannot run: ${error.message}`);
    this.fail(error);
  }

  #adapts(): boolean {
    if (!this.#adaptive || !RESAMPLE_DISABLE.read(this.#props.current)) return this.#adaptive;
    if (!this.#hasWarnedOfDrift)
      log.warn(
        `${this.#props.nodeName} has ${RESAMPLE_DISABLE.name} and cannot adapt to another clock: drift will cause gaps`,
      );
    this.#hasWarnedOfDrift = true;
    return false;
  }

  #configurePorts(config: PortConfig): void {
    const param = portConfigToPod(config, this.direction);
    if (podEquals(param, this.params.params.get(ParamId.PortConfig)?.values[0])) return;
    this.#config = config;
    this.params.set(ParamId.PortConfig, [param]);
    this.flags =
      config.mode === 'none' ? this.flags | NodeFlag.NeedConfigure : this.flags & ~NodeFlag.NeedConfigure;
    for (const { spec } of this.localPorts()) this.removePort(spec.direction, spec.id);

    const { direction, maxFrames } = this;
    const { props } = this.info;
    if (config.mode === 'dsp') {
      for (const [id, channel] of config.positions.entries()) {
        const port = dspPort(direction, id, maxFrames, adapterPortProps(props, channel));
        this.addPort({ ...port, flags: port.flags | this.#portFlags });
        if (!config.monitor || direction !== Direction.Input) continue;
        this.addPort(dspPort(Direction.Output, id, maxFrames, adapterPortProps(props, channel, true)));
      }
    } else if (config.mode !== 'none') {
      this.addPort(rawPort(direction, maxFrames, [this.#rawFormats(config.mode)], props));
    }
    this.#updateLatency();
    this.#reconfigure();
  }

  #rawFormats(mode: 'passthrough' | 'convert'): ObjectPod {
    const own = chooseFormat(this.#allowed ?? this.#offered, DEFAULT_FORMAT);
    const format = isPlanar(own.format) ? 'F32LE' : own.format;
    const fixed = audioFormatToPod({ ...own, format }, ParamId.EnumFormat);
    if (mode === 'passthrough') return fixed;
    const interleaved = SAMPLE_FORMATS.filter((name) => !isPlanar(name)).map((name) =>
      pod.id(SampleFormatId[name]),
    );
    return pod.withValues(fixed, {
      [FormatKey.audioFormat]: pod.oneOf(pod.id(SampleFormatId[format]), interleaved),
      [FormatKey.rate]: RESAMPLE_DISABLE.read(this.#props.current)
        ? pod.int(own.rate)
        : pod.intRange(own.rate, 1, 2 ** 24),
    });
  }

  /** The format on the side of the ports, if they have one. */
  #portFormat(graphRate: number): AudioFormat | undefined {
    const config = this.#config;
    if (config.mode === 'dsp')
      return { format: 'F32P', rate: graphRate || DEFAULT_FORMAT.rate, positions: config.positions };
    const format = this.localPorts(this.direction)[0]?.format;
    return format && audioFormatFromPod(format);
  }

  #reconfigure(): void {
    if (this.#format) this.#prepare(this.graphRate);
    else {
      const wish = this.#portFormat(this.graphRate) ?? DEFAULT_FORMAT;
      this.volumes.setPositions(chooseFormat(this.#allowed ?? this.#offered, wish).positions);
      this.#applyVolumes();
    }
  }

  /** Settles the endpoint's format, and the conversion between that and the ports. */
  #prepare(graphRate: number): void {
    const near = this.#portFormat(graphRate);
    const far = chooseFormat(this.#allowed ?? this.#offered, near ?? DEFAULT_FORMAT);
    const problem = this.#rateProblem(this.#props.current, near, far);
    if (problem !== undefined) throw new SystemError('ENOTSUP', problem);
    if (JSON.stringify(far) !== JSON.stringify(this.#format)) this.events.emit('format', far);
    this.#format = far;
    this.params.set(ParamId.Format, [audioFormatToPod(far)], ReadWrite);
    this.volumes.setPositions(far.positions);

    const adaptive = this.#adapts();
    const key = JSON.stringify([near, far, this.#props.conversion, adaptive]);
    if (!near || !this.#converts) this.#replaceConverter(undefined);
    else if (key !== this.#setup?.key) {
      const [from, to] = this.direction === Direction.Output ? [far, near] : [near, far];
      const undithered = { [DITHER_METHOD.name]: null, [DITHER_NOISE.name]: null };
      const props = dictOf(this.#props.current, this.#config.mode === 'passthrough' ? undithered : {});
      const converter = new ConverterSetup({
        from,
        to,
        maxFrames: this.maxFrames,
        props,
        adaptive,
      });
      this.#replaceConverter({ key, converter, near });
    }
    this.#applyVolumes();
  }

  #replaceConverter(setup: { key: string; converter: ConverterSetup; near: AudioFormat } | undefined): void {
    if (!setup && !this.#setup) return;
    const raw = this.#config.mode !== 'dsp';
    const conversion = setup && {
      plan: setup.converter.plan,
      portStride: sampleSize(setup.near.format) * (raw ? setup.near.positions.length : 1),
      portRate: setup.near.rate,
      raw,
      // Twice a cycle's most leaves room for a link that is ahead.
      summer:
        raw && this.direction === Direction.Input
          ? setup.converter.planSummer(setup.near, 2 * this.maxFrames)
          : undefined,
    };
    this.post({ to: 'conversion', conversion });
    dataThread.release(this.#setup?.converter);
    this.#setup = setup;
  }

  #applyVolumes(): void {
    const { volumes } = this;
    this.params.set(ParamId.Props, this.#props.params());

    const count = this.localPorts(this.direction).length;
    const monitorGains = volumes.monitorGains(count, this.#props.current);
    arena.f32.set(monitorGains, this.#monitorGains.address >> 2);
    if (!this.#setup || this.#config.mode === 'passthrough') return;
    const side = this.direction === Direction.Output ? 'input' : 'output';
    this.post({
      to: 'gains',
      gains: this.#setup.converter.gains({ volume: volumes.volume, ...volumes.applied, side }),
    });
  }

  #updateLatency(): void {
    const own = addProcessLatency(this.#ownLatency, this.#processLatency);
    const beyond = this.latencyBeyond(this.direction);
    const monitored = MONITOR_PASSTHROUGH.read(this.info.props) ? beyond : zeroLatency(Direction.Output);
    for (const port of this.localPorts())
      port.setLatency(port.spec.direction === this.direction ? own : monitored);
    const both = this.direction === Direction.Input ? [own, beyond] : [beyond, own];
    this.params.set(ParamId.Latency, both.map(latencyToPod));
  }

  #receive(message: FromAdapter<FromEndpoint>): void {
    if (message.from === 'endpoint') this.events.emit('endpoint', message.message);
    else if (this.#format) {
      try {
        // A cycle may still have the old rate while the driver is changing to the one that this node needs.
        this.#prepare(RESAMPLE_DISABLE.read(this.#props.current) ? this.graphRate : message.rate);
        this.publish();
      } catch (cause) {
        this.#giveUp(
          new SystemError('EINVAL', `cannot follow the graph to ${message.rate} Hz: ${messageOf(cause)}`),
        );
      }
    }
  }
}
