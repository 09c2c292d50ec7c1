// The control half of an audio adapter: a node that converts between an endpoint's format and its ports.
import { ConverterSetup, isPlanar, SAMPLE_FORMATS, sampleSize } from '@pipeloom/dsp';
import {
  addProcessLatency,
  type AudioFormat,
  audioFormatFromPod,
  audioFormatToPod,
  type Dict,
  dictBool,
  dictOf,
  FormatKey,
  Hooks,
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
  type ProcessLatency,
  processLatencyFromPod,
  processLatencyToPod,
  PropKey,
  SampleFormatId,
  zeroLatency,
} from '@pipeloom/spa';
import { arena, Mapping, messageOf, SystemError } from '@pipeloom/sys-native';
import { LocalNode, type NodeRunState } from '../node/local-node.js';
import { Direction } from '../media-node.js';
import { timerOptionsOf } from '../timer/options.js';
import type { PluginUse } from '../plugin.js';
import { dataThread } from '../thread/data-thread.js';
import { chooseFormat, restrictFormats } from './format-choice.js';
import { adapterPlugin, type FromAdapter, type ToAdapter } from './messages.js';
import {
  autoPortConfig,
  enumPortConfig,
  type PortConfig,
  portConfigFromPod,
  portConfigToPod,
} from './port-config.js';
import { adapterPortProps, dspPort, rawPort } from './port-specs.js';
import { PROP_INFO, settingsFromPod, settingsToPod } from './prop-info.js';
import { Volumes } from './volumes.js';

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

const { Read, Write, ReadWrite } = ParamInfoFlag;
const DEFAULT_FORMAT: AudioFormat = { format: 'F32P', rate: 48000, positions: ['FL', 'FR'] };

export class AudioAdapter<ToEndpoint = never, FromEndpoint = never> extends LocalNode<
  ToAdapter<ToEndpoint>,
  FromAdapter<FromEndpoint>
> {
  readonly events: Hooks<AdapterEvents<FromEndpoint>> = new Hooks();
  readonly volumes: Volumes = new Volumes();
  readonly direction: Direction;
  readonly #converts: boolean;
  readonly #portFlags: number;
  readonly #monitorGains: Mapping;
  #adaptive: boolean;
  #offered: readonly ObjectPod[];
  /** What is left of the offered formats once a session manager has set one. */
  #allowed: readonly ObjectPod[] | undefined;
  #config: PortConfig = { mode: 'none' };
  #settings: Dict = new Map();
  /** The endpoint's, from Start until Suspend. */
  #format: AudioFormat | undefined;
  #setup: { readonly key: string; readonly converter: ConverterSetup } | undefined;
  #controls: readonly ObjectPod[] = [];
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
    const config = autoPortConfig(props, chooseFormat(formats, DEFAULT_FORMAT));
    const produces = direction === Direction.Output;
    const monitorGains = Mapping.allocate(MAX_CHANNELS * 4);
    const processor = adapterPlugin<ToEndpoint, FromEndpoint>().with({
      produces,
      endpoint,
      timer: timerOptionsOf(props),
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

  /** The endpoint's format, from Start until Suspend. */
  get format(): AudioFormat | undefined {
    return this.#format;
  }

  postToEndpoint(message: ToEndpoint): void {
    this.post({ to: 'endpoint', message });
  }

  /** Replaces the endpoint's formats. A running adapter changes over between two cycles. */
  setFormats(formats: readonly ObjectPod[]): void {
    chooseFormat(formats, DEFAULT_FORMAT);
    this.#offered = formats;
    this.#allowed = undefined;
    this.params.set(ParamId.EnumFormat, formats);
    this.#reconfigure();
    this.publish();
  }

  /** Shows controls of the endpoint beside the volumes. The `props` event tells when someone sets one. */
  setControls(infos: readonly ObjectPod[], props: ObjectPod): void {
    this.params.set(ParamId.PropInfo, [...PROP_INFO, ...infos]);
    this.#controls = [props];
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
    if (state === 'running') this.#prepare(this.graphRate);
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
    this.volumes.update(param);
    this.#settings = dictOf(this.#settings, settingsFromPod(param));
    this.#reconfigure();
    this.events.emit('props', param);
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
      [FormatKey.rate]: pod.intRange(own.rate, 1, 2 ** 24),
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
    if (JSON.stringify(far) !== JSON.stringify(this.#format)) this.events.emit('format', far);
    this.#format = far;
    this.params.set(ParamId.Format, [audioFormatToPod(far)], ReadWrite);
    this.volumes.setPositions(far.positions);

    const key = JSON.stringify([near, far, [...this.#settings], this.#adaptive]);
    if (!near || !this.#converts) this.#replaceConverter(undefined);
    else if (key !== this.#setup?.key) {
      const [from, to] = this.direction === Direction.Output ? [far, near] : [near, far];
      const props = dictOf(this.info.props, this.#settings);
      const converter = new ConverterSetup({
        from,
        to,
        maxFrames: this.maxFrames,
        props,
        adaptive: this.#adaptive,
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
    };
    this.post({ to: 'conversion', conversion });
    dataThread.release(this.#setup?.converter);
    this.#setup = setup;
  }

  #applyVolumes(): void {
    const { volumes } = this;
    const props = dictOf(this.info.props, this.#settings);
    const values = { ...volumes.values(), [PropKey.params]: settingsToPod(props) };
    this.params.set(ParamId.Props, [pod.object(ObjectType.Props, ParamId.Props, values), ...this.#controls]);

    const count = this.localPorts(this.direction).length;
    const monitorGains = volumes.monitorGains(count, dictBool(props, 'monitor.channel-volumes') ?? false);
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
    const monitored = dictBool(this.info.props, 'monitor.passthrough')
      ? beyond
      : zeroLatency(Direction.Output);
    for (const port of this.localPorts())
      port.setLatency(port.spec.direction === this.direction ? own : monitored);
    const both = this.direction === Direction.Input ? [own, beyond] : [beyond, own];
    this.params.set(ParamId.Latency, both.map(latencyToPod));
  }

  #receive(message: FromAdapter<FromEndpoint>): void {
    if (message.from === 'endpoint') this.events.emit('endpoint', message.message);
    else if (this.#format) {
      try {
        this.#prepare(message.rate);
        this.publish();
      } catch (cause) {
        this.fail(
          new SystemError('EINVAL', `cannot follow the graph to ${message.rate} Hz: ${messageOf(cause)}`),
        );
      }
    }
  }
}
