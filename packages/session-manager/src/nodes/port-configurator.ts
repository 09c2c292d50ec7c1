import { setParam, type GlobalOf, type GraphView } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { NodeState } from '@pipeloom/protocol';
import {
  audioFormatToPod,
  dictBool,
  dictInt,
  Direction,
  isChannelPosition,
  ObjectType,
  ParamId,
  ParamInfoFlag,
  pod,
  PortConfigKey,
  PortConfigMode,
  type ObjectPod,
} from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import type { Settings } from '../config/settings.js';
import { ownLayout, widestFormat, type Layout } from './audio-layout.js';
import { offersEncoded } from './encoded-formats.js';
import type { Flow, ManagedNode } from './managed-node.js';
import { suspend } from './suspend-idle.js';

const log = logger('s-node');

/** After this long, a node that has not made the ports it was asked for is used with those that it has. */
const PATIENCE_MS = 5000;

/**
 * A sink keeps its port for so long after compressed audio. The card plays what is left in its buffer, and the
 * receiver keeps its lock for a next track.
 */
const AFTERMATH_MS = 500;

/** A port for each channel, or one for compressed audio. */
type Shape = Layout | 'passthrough';

interface Request {
  readonly layout: Shape;
  /** `sent`: the ports in the view may still be the old ones. `over`: there is nothing more to wait for. */
  stage: 'sent' | 'taken' | 'over';
  readonly timer: NodeJS.Timeout;
}

/** Gives audio nodes one port for each channel. It never touches a node whose ports are right already. */
export class PortConfigurator {
  readonly #view: GraphView;
  readonly #settings: Settings;
  readonly #onProgress: (node: ManagedNode) => void;
  readonly #requests = new Map<ManagedNode, Request>();
  readonly #aftermaths = new Map<ManagedNode, NodeJS.Timeout>();

  constructor(view: GraphView, settings: Settings, onProgress: (node: ManagedNode) => void) {
    this.#view = view;
    this.#settings = settings;
    this.#onProgress = onProgress;
  }

  /** The ports that carry a node's media in one direction, in the order of its channels. */
  portsOf(node: ManagedNode, flow: Flow): GlobalOf<'Port'>[] {
    const direction = flow === 'input' ? 'in' : 'out';
    const index = (port: GlobalOf<'Port'>): number => dictInt(port.props, 'port.id') ?? 0;
    return this.#view
      .portsOf(node.id)
      .filter(({ props }) => props.get('port.direction') === direction)
      .filter(({ props }) => node.media === 'Midi' || !dictBool(props, 'port.control'))
      .sort((a, b) => index(a) - index(b));
  }

  /** The channels that the node's ports have now. */
  layoutOf(node: ManagedNode): Layout {
    return this.portsOf(node, configuredFlow(node)).map(({ props }) => {
      const channel = props.get('audio.channel') ?? '';
      return isChannelPosition(channel) ? channel : 'UNK';
    });
  }

  /** Whether the node makes its ports on request. Any other comes with its ports. */
  isConfigurable(node: ManagedNode): boolean {
    const writable = node.global.info?.params.some(
      ({ id, flags }) => id === ParamId.PortConfig && flags & ParamInfoFlag.Write,
    );
    return (
      node.media === 'Audio' && writable === true && (widestFormat(node) !== undefined || offersEncoded(node))
    );
  }

  /** Whether the node has its port for compressed audio, or has been asked for it. */
  isPassthrough(node: ManagedNode): boolean {
    const request = this.#requests.get(node);
    if (request) return request.layout === 'passthrough';
    return offersEncoded(node) && this.isConfigurable(node) && this.#has(node, 'passthrough');
  }

  /** Whether ports that were asked for are still to come. */
  isBusy(node: ManagedNode): boolean {
    const request = this.#requests.get(node);
    if (request?.stage === 'taken' && this.#has(node, request.layout)) {
      request.stage = 'over';
      clearTimeout(request.timer);
    }
    return request !== undefined && request.stage !== 'over';
  }

  /** Whether media can leave the node, now or once its ports have come. */
  hasOutput(node: ManagedNode): boolean {
    const expected = node.flow === 'output' || this.#settings.get('node.features.audio.monitor-ports');
    // A monitor is away while compressed audio plays. Its recorders must wait, and not be sent to a microphone.
    return this.isBusy(node) || this.isPassthrough(node) ? expected : this.portsOf(node, 'output').length > 0;
  }

  /** Asks for a layout unless the node has it. Returns whether the ports can be linked now. */
  ensure(node: ManagedNode, layout: Shape): boolean {
    if (layout === 'passthrough') this.#endAftermath(node);
    if (this.isBusy(node)) return false;
    const asked = String(this.#requests.get(node)?.layout) === String(layout);
    if (asked || !this.isConfigurable(node) || this.#has(node, layout)) return true;
    this.#request(node, layout);
    return false;
  }

  /** Like `ensure` with the node's own layout, unless it has been given one before. A sink gets its channels back after compressed audio. */
  ensureAny(node: ManagedNode): boolean {
    if (!node.isStream && this.isPassthrough(node) && widestFormat(node))
      return this.#reviewPassthrough(node);
    const hasOne = this.#requests.has(node) || (node.isAdopted && this.layoutOf(node).length > 0);
    if (hasOne) return !this.isBusy(node);
    return this.ensure(node, offersEncoded(node) && !widestFormat(node) ? 'passthrough' : ownLayout(node));
  }

  forget(node: ManagedNode): void {
    clearTimeout(this.#requests.get(node)?.timer);
    this.#requests.delete(node);
    this.#endAftermath(node);
  }

  close(): void {
    for (const node of [...this.#requests.keys(), ...this.#aftermaths.keys()]) this.forget(node);
  }

  #reviewPassthrough(sink: ManagedNode): boolean {
    const [first] = sink.linkedStreams;
    if (first?.passesThrough) return !this.isBusy(sink);
    const restore = (): void => this.#request(sink, ownLayout(sink));
    if (!this.#aftermaths.has(sink)) this.#aftermaths.set(sink, setTimeout(restore, AFTERMATH_MS));
    return false;
  }

  #endAftermath(sink: ManagedNode): void {
    clearTimeout(this.#aftermaths.get(sink));
    this.#aftermaths.delete(sink);
  }

  #has(node: ManagedNode, layout: Shape): boolean {
    const ports = this.portsOf(node, configuredFlow(node));
    if (layout === 'passthrough') return ports.length === 1 && ports[0]?.props.has('format.dsp') === false;
    const channels = this.layoutOf(node);
    const needsMonitor = !node.isStream && this.#wantsMonitor(node);
    return (
      ports.length === layout.length &&
      ports.every(({ props }) => props.has('format.dsp')) &&
      layout.every((position, index) => position === 'UNK' || position === channels[index]) &&
      (!needsMonitor || this.portsOf(node, 'output').length >= layout.length)
    );
  }

  #wantsMonitor(node: ManagedNode): boolean {
    const isVirtualSource = node.flow !== configuredFlow(node);
    return (
      isVirtualSource || (node.flow === 'input' && this.#settings.get('node.features.audio.monitor-ports'))
    );
  }

  #request(node: ManagedNode, layout: Shape): void {
    const { proxy, info } = node.global;
    if (!proxy) return;
    const names = layout === 'passthrough' ? 'for compressed audio' : layout.join(' ');
    log.debug(`${node.label} gets the ports ${names}`);
    const giveUp = (cause: string): void => {
      if (this.#requests.get(node) !== request || !this.isBusy(node)) return;
      if (!proxy.isClosed) log.warn(`${node.label} has not made the ports ${names}: ${cause}`);
      request.stage = 'over';
      this.#onProgress(node);
    };
    const timer = setTimeout(() => giveUp('it does not answer'), PATIENCE_MS);
    const request: Request = { layout, stage: 'sent', timer };
    this.forget(node);
    this.#requests.set(node, request);

    if (info && info.state >= NodeState.Idle) suspend(node);
    const format = layout === 'passthrough' ? undefined : widestFormat(node);
    if (!node.isStream && format?.format && format.rate && format.positions) {
      proxy.call('setParam', { id: ParamId.Format, flags: 0, param: audioFormatToPod(format) });
    }
    setParam(proxy, this.#portConfig(node, layout)).then(
      () => {
        if (this.#requests.get(node) !== request || request.stage !== 'sent') return;
        request.stage = 'taken';
        this.#onProgress(node);
      },
      (error: unknown) => giveUp(messageOf(error)),
    );
  }

  #portConfig(node: ManagedNode, positions: Shape): ObjectPod {
    const direction = pod.id(configuredFlow(node) === 'input' ? Direction.Input : Direction.Output);
    if (positions === 'passthrough') {
      return pod.object(ObjectType.PortConfig, ParamId.PortConfig, {
        [PortConfigKey.direction]: direction,
        [PortConfigKey.mode]: pod.id(PortConfigMode.passthrough),
      });
    }
    const rate = dictInt(this.#view.core.info?.props ?? new Map(), 'default.clock.rate') ?? 48000;
    return pod.object(ObjectType.PortConfig, ParamId.PortConfig, {
      [PortConfigKey.direction]: direction,
      [PortConfigKey.mode]: pod.id(PortConfigMode.dsp),
      [PortConfigKey.monitor]: pod.bool(this.#wantsMonitor(node)),
      [PortConfigKey.control]: pod.bool(this.#settings.get('node.features.audio.control-port')),
      [PortConfigKey.format]: audioFormatToPod({ format: 'F32P', rate, positions }),
    });
  }
}

/** A virtual source is a sink inside, whose monitor is what others record. */
function configuredFlow(node: ManagedNode): Flow {
  return node.mediaClass.endsWith('/Virtual') ? 'input' : node.flow;
}
