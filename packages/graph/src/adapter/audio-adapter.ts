// The control half of an audio adapter: a node that converts between an endpoint's format and its ports.
import { logger } from '@pipeloom/context';
import {
  type AudioFormat,
  audioFormatToPod,
  type Dict,
  dictOf,
  get,
  Hooks,
  type Latency,
  MAX_CHANNELS,
  NodeFlag,
  type ObjectPod,
  ObjectType,
  ParamId,
  ParamInfoFlag,
  podEquals,
  PortConfigKey,
} from '@pipeloom/spa';
import { arena, Mapping, messageOf, SystemError } from '@pipeloom/sys-native';
import { LocalNode, type NodeRunState } from '../node/local-node.js';
import { Direction } from '../media-node.js';
import { timerOptionsOf } from '../timer/options.js';
import type { PluginUse } from '../plugin.js';
import { dataThread } from '../thread/data-thread.js';
import { AdapterLatency } from './adapter-latency.js';
import { AdapterProps } from './adapter-props.js';
import { autoPortConfig } from './auto-port-config.js';
import { ConverterSlot } from './converter-slot.js';
import { DEFAULT_FORMAT, EndpointFormats } from './endpoint-formats.js';
import { adapterPlugin, type FromAdapter, type ToAdapter } from './messages.js';
import { enumPortConfig, type PortConfig, portConfigFromPod, portConfigToPod } from './port-config.js';
import { dspPorts, rawPort, rawPortFormat } from './port-specs.js';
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

const { Read, Write, ReadWrite } = ParamInfoFlag;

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
  readonly #converter: ConverterSlot;
  readonly #latency: AdapterLatency;
  #adaptive: boolean;
  #formats: EndpointFormats;
  #config: PortConfig = { mode: 'none' };
  /** The endpoint's, from Start until Suspend. */
  #format: AudioFormat | undefined;

  constructor({
    direction,
    props,
    formats,
    endpoint,
    adaptive = false,
    portFlags = 0,
  }: AdapterSpec<ToEndpoint, FromEndpoint>) {
    // What can be refused comes first, since nothing could free the memory of a half-made node.
    const offered = new EndpointFormats(formats);
    const config = autoPortConfig(props, offered.choose());
    offered.checkMode(config.mode);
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
    this.#formats = offered;
    this.#converter = new ConverterSlot(direction, this.maxFrames, this.#props, (message) =>
      this.post(message),
    );
    this.#latency = new AdapterLatency(this, direction);
    this.flags |= produces ? NodeFlag.OutPortConfig : NodeFlag.InPortConfig;

    this.params.set(ParamId.EnumFormat, formats, Read);
    this.params.set(ParamId.PropInfo, PROP_INFO, Read);
    this.params.set(ParamId.Props, [], ReadWrite);
    this.params.set(ParamId.Format, [], Write);
    this.params.set(ParamId.EnumPortConfig, [enumPortConfig(direction)], Read);
    this.params.set(ParamId.PortConfig, [], ReadWrite);
    this.params.set(ParamId.Latency, [], ReadWrite);
    this.params.set(ParamId.ProcessLatency, [this.#latency.processParam], ReadWrite);
    this.params.set(ParamId.Tag, [], ReadWrite);
    this.hooks.listen({
      message: (message) => this.#receive(message),
      latency: () => this.#latency.update(),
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
    const offered = new EndpointFormats(formats, this.#formats);
    const problem = this.#rateProblem(this.#props.current, near, offered.choose(near));
    if (problem !== undefined) throw new SystemError('ENOTSUP', problem);
    this.#formats = offered;
    this.params.set(ParamId.EnumFormat, formats);
    if (this.#config.mode === 'passthrough')
      this.localPorts(this.direction)[0]?.setFormats(offered.forPort('passthrough', this.#props.current));
    this.#reconfigure();
    this.publish();
  }

  /**
   * Shows controls of the endpoint beside the volumes, in place of the earlier ones of their `group`. The `props`
   * event tells when someone sets one.
   */
  setControls(infos: readonly ObjectPod[], props: ObjectPod, group: string = ''): void {
    this.#props.controls.set(group, { infos, values: props });
    this.params.set(ParamId.PropInfo, [...PROP_INFO, ...this.#props.controlInfos]);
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
    this.#latency.setOwn(latency);
    this.publish();
  }

  override setParam(id: number, flags: number, param: ObjectPod | undefined): void {
    if (id === ParamId.Format) {
      this.#formats.restrict(param);
      this.#reconfigure();
    } else if (id === ParamId.PortConfig) {
      if (get.bool(param, PortConfigKey.control))
        log.warn(`${this.#props.nodeName} gets no control port: adapters have none`);
      this.#configurePorts(param ? portConfigFromPod(param, this.direction) : { mode: 'none' });
    } else if (id === ParamId.Props) {
      if (param) this.#setProps(param);
    } else if (id === ParamId.ProcessLatency) this.#latency.setProcess(param);
    else if (id === ParamId.Tag) this.params.set(id, param ? [param] : []);
    else if (id !== ParamId.Latency) super.setParam(id, flags, param);
    this.publish();
  }

  override close(): Promise<void> {
    const wasOpen = !this.isClosed;
    const closed = super.close();
    this.events.clear();
    this.#converter.clear();
    if (wasOpen) dataThread.release(this.#monitorGains);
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
    this.#converter.clear();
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

  #rateProblem(props: Dict, near: AudioFormat | undefined, far: AudioFormat): string | undefined {
    return this.#converts ? this.#converter.rateProblem(props, near, far) : undefined;
  }

  /** A Pulse client learns only that its stream has ended, so the cause goes to the log too. */
  #giveUp(error: Error): void {
    log.warn(`${this.#props.nodeName} cannot run: ${error.message}`);
    this.fail(error);
  }

  #configurePorts(config: PortConfig): void {
    this.#formats.checkMode(config.mode);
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
      for (const port of dspPorts(direction, config, maxFrames, props, this.#portFlags)) this.addPort(port);
    } else if (config.mode !== 'none') {
      this.addPort(
        rawPort(direction, maxFrames, this.#formats.forPort(config.mode, this.#props.current), props),
      );
    }
    this.#latency.update();
    this.#reconfigure();
  }

  /** The format on the side of the ports, if they have one. */
  #portFormat(graphRate: number): AudioFormat | undefined {
    const config = this.#config;
    if (config.mode === 'dsp')
      return { format: 'F32P', rate: graphRate || DEFAULT_FORMAT.rate, positions: config.positions };
    const format = this.localPorts(this.direction)[0]?.format;
    if (format) return rawPortFormat(format);
    // Between two links a device stays as it is, and the receiver keeps its lock.
    return config.mode === 'passthrough' && this.#format?.codec ? this.#format : undefined;
  }

  #reconfigure(): void {
    if (this.#format) this.#prepare(this.graphRate);
    else {
      this.#fitVolumes(this.#formats.choose(this.#portFormat(this.graphRate)));
      this.#applyVolumes();
    }
  }

  /** Settles the endpoint's format, and the conversion between that and the ports. */
  #prepare(graphRate: number): void {
    const near = this.#portFormat(graphRate);
    const far = this.#formats.choose(near);
    const problem = this.#rateProblem(this.#props.current, near, far);
    if (problem !== undefined) throw new SystemError('ENOTSUP', problem);
    if (JSON.stringify(far) !== JSON.stringify(this.#format)) this.events.emit('format', far);
    this.#format = far;
    this.params.set(ParamId.Format, [audioFormatToPod(far)], ReadWrite);
    this.#fitVolumes(far);
    if (near && this.#converts)
      this.#converter.set({ near, far, mode: this.#config.mode, adaptive: this.#adaptive });
    else this.#converter.clear();
    this.#applyVolumes();
  }

  /** A sink keeps the volumes of its own channels while compressed audio passes. */
  #fitVolumes(far: AudioFormat): void {
    this.volumes.setPositions((far.codec ? this.#formats.choose() : far).positions);
  }

  #applyVolumes(): void {
    const { volumes } = this;
    this.params.set(ParamId.Props, this.#props.params());

    const count = this.localPorts(this.direction).length;
    const monitorGains = volumes.monitorGains(count, this.#props.current);
    arena.f32.set(monitorGains, this.#monitorGains.address >> 2);
    this.#converter.applyVolumes();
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
