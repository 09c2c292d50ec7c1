// The control half of api.alsa.pcm.sink and api.alsa.pcm.source.
import type { Pcm } from '@pipeloom/alsa-native';
import { AudioAdapter, Clock, dataThread, Direction, type NodeRunState, type Region } from '@pipeloom/graph';
import {
  type AudioFormat,
  audioFormatToPod,
  type Dict,
  dictOf,
  Hooks,
  type ObjectPod,
  ParamId,
  PortFlag,
  zeroLatency,
} from '@pipeloom/spa';
import { codeOf, describeResult, SystemError } from '@pipeloom/sys-native';
import type { NodeFactory } from '../../seam/backend.js';
import type { BufferedNode, WakeCause } from '../../seam/buffered-node.js';
import { askedFormat, probeFormat } from '../formats.js';
import * as keys from './keys.js';
import { CARD, type FromCard, type ToCard } from './messages.js';
import { openPcm, type ReadyPcm, readyPcm } from './open-pcm.js';

export const createSink: NodeFactory = (props) => new AlsaNode(Direction.Input, props);
export const createSource: NodeFactory = (props) => new AlsaNode(Direction.Output, props);

class AlsaNode extends AudioAdapter<ToCard, FromCard> implements BufferedNode {
  readonly #wakes = new Hooks<{ wake: [cause: WakeCause] }>();
  /** What ends each `drain`, by its serial. */
  readonly #drains = new Map<number, () => void>();
  #lastDrain = 0;
  #open: ReadyPcm | undefined;
  #isProbed: boolean;
  #opening: Promise<void> | undefined;

  constructor(direction: Direction, given: Dict) {
    const path = keys.PATH.read(given) ?? 'default';
    const usual = {
      'node.name': `alsa-${direction === Direction.Input ? 'sink' : 'source'}`,
      'media.class': direction === Direction.Input ? 'Audio/Sink' : 'Audio/Source',
      'node.driver': true,
      // What is in the card's buffer must still be played when the last stream has ended.
      'node.pause-on-idle': false,
      'clock.name': `api.alsa.${keys.CARD_OF_PCM.read(given) ?? path}`,
      'device.api': 'alsa',
      'api.alsa.path': path,
    };
    const props = dictOf(usual, given);
    const format = probeUnlessBusy(direction, props);
    const guess = audioFormatToPod(
      { format: 'S16LE', positions: ['FL', 'FR'], ...askedFormat(props) },
      ParamId.EnumFormat,
    );
    super({
      direction,
      props,
      formats: [format ?? guess],
      endpoint: CARD.with(undefined),
      portFlags: PortFlag.Physical | PortFlag.Terminal,
    });
    this.#isProbed = format !== undefined;
    this.events.listen({
      format: (next) => this.#reopen(next),
      endpoint: (message) => this.#receive(message),
    });
  }

  drain(): Promise<void> {
    if (this.isClosed || this.isBroken) return dataThread.sync();
    this.postToEndpoint({ drain: ++this.#lastDrain });
    return new Promise((resolve) => this.#drains.set(this.#lastDrain, resolve));
  }

  flush(): Promise<void> {
    this.postToEndpoint({ flush: true });
    return dataThread.sync();
  }

  onWake(listener: (cause: WakeCause) => void): () => void {
    return this.#wakes.on('wake', listener);
  }

  override setIo(id: number, region: Region | undefined): void {
    super.setIo(id, region);
    const matching =
      !this.driving &&
      this.driverClockName !== keys.CLOCK_NAME.read(this.info.props)?.slice(0, Clock.NAME_SIZE - 1);
    this.postToEndpoint({ matching });
    this.setAdaptive(matching);
  }

  override async sync(): Promise<void> {
    await this.#opening;
    await super.sync();
  }

  override close(): Promise<void> {
    const closed = super.close();
    this.#wakes.clear();
    dataThread.release(this.#open, { close: () => this.#drained(Infinity) });
    this.#open = undefined;
    return closed;
  }

  protected override changeState(state: NodeRunState): void {
    if (state === 'running' && !this.#isProbed) {
      const format = probeUnlessBusy(this.direction, this.info.props);
      if (format) this.setFormats([format]);
      this.#isProbed = format !== undefined;
    }
    if (state === 'running' && this.state !== state) this.#wakes.emit('wake', 'start');
    super.changeState(state);
  }

  /** The card is open only from Start until Suspend. */
  #reopen(format: AudioFormat | undefined): void {
    this.postToEndpoint({ setup: undefined });
    const old = this.#open;
    this.#open = undefined;
    dataThread.release(old);
    if (!format) return;
    // It would be busy while this node, or one before it, is still closing it.
    this.#opening = dataThread.sync().then(() => {
      try {
        if (!this.isClosed && !this.#open && this.format) this.#openCard(this.format);
      } catch (error) {
        this.fail(error as Error);
      }
    });
  }

  #openCard(format: AudioFormat): void {
    const captures = this.direction === Direction.Output;
    this.#open = readyPcm({ props: this.info.props, captures, format, maxFrames: this.maxFrames });
    const { setup } = this.#open;
    this.postToEndpoint({ setup });
    if (setup.interruptFd !== undefined) this.updateProperties({ 'node.force-quantum': setup.period });
    this.updateProperties({ 'node.max-latency': `${(setup.buffer - setup.headroom) >> 1}/${setup.rate}` });
    this.#setDelay(0);
  }

  #drained(last: number): void {
    for (const [serial, resolve] of this.#drains)
      if (serial <= last && this.#drains.delete(serial)) resolve();
  }

  #setDelay(beyondBuffer: number): void {
    const frames = (this.#open?.setup.headroom ?? 0) + beyondBuffer;
    this.setOwnLatency({
      ...zeroLatency(this.direction),
      minQuantum: 1,
      maxQuantum: 1,
      minRate: frames,
      maxRate: frames,
    });
  }

  #receive(message: FromCard): void {
    if ('xrun' in message) this.reportXrun(message.xrun);
    else if ('delay' in message) this.#setDelay(message.delay);
    else if ('drained' in message) this.#drained(message.drained);
    else if ('resumed' in message) {
      this.#wakes.emit('wake', 'resume');
      this.postToEndpoint({ proceed: true });
    } else
      this.fail(
        SystemError.fromResult(
          message.failed,
          `${keys.PATH.read(this.info.props) ?? ''} has stopped: ${describeResult(message.failed)}`,
        ),
      );
  }
}

/** A busy card gets its node all the same, and says so when it is needed. */
function probeUnlessBusy(direction: Direction, props: Dict): ObjectPod | undefined {
  let pcm: Pcm | undefined;
  try {
    pcm = openPcm(props, direction === Direction.Output);
    return probeFormat(pcm, askedFormat(props));
  } catch (error) {
    if (codeOf(error) === 'EBUSY') return undefined;
    throw error;
  } finally {
    pcm?.close();
  }
}
