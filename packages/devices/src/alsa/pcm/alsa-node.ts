// The control half of api.alsa.pcm.sink and api.alsa.pcm.source.
import { Pcm } from '@pipeloom/alsa-native';
import { sampleSize, silenceByte } from '@pipeloom/dsp';
import {
  AudioAdapter,
  Clock,
  dataThread,
  Direction,
  type NodeRunState,
  type Region,
  type Resource,
} from '@pipeloom/graph';
import {
  type AudioFormat,
  audioFormatToPod,
  type Dict,
  dictOf,
  type ObjectPod,
  ParamId,
  PortFlag,
  zeroLatency,
} from '@pipeloom/spa';
import { codeOf, describeResult, Mapping, SystemError } from '@pipeloom/sys-native';
import type { NodeFactory } from '../../seam/backend.js';
import { ALSA_FORMATS, askedFormat, probeFormat } from '../formats.js';
import * as keys from './keys.js';
import { CARD, type FromCard, type ToCard } from './messages.js';

/** Timers pace the cycles, so a period only sets how often the card interrupts. */
const USUAL_PERIOD = 1024;
const BATCH_PERIOD = 256;

export const createSink: NodeFactory = (props) => new AlsaNode(Direction.Input, props);
export const createSource: NodeFactory = (props) => new AlsaNode(Direction.Output, props);

class AlsaNode extends AudioAdapter<ToCard, FromCard> {
  #open: Resource | undefined;
  #isProbed: boolean;
  #headroom = 0;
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
    dataThread.release(this.#open);
    this.#open = undefined;
    return closed;
  }

  protected override changeState(state: NodeRunState): void {
    if (state === 'running' && !this.#isProbed) {
      const format = probeUnlessBusy(this.direction, this.info.props);
      if (format) this.setFormats([format]);
      this.#isProbed = format !== undefined;
    }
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

  #openCard({ format, rate, positions }: AudioFormat): void {
    const { props } = this.info;
    const [periodSize, asked] = [keys.PERIOD_SIZE.read(props), keys.HEADROOM.read(props) ?? 0];
    const pcm = openPcm(this.direction, props);
    try {
      const frameBytes = sampleSize(format) * positions.length;
      const configure = (period: number): ReturnType<Pcm['configure']> => {
        const buffer = (keys.PERIOD_COUNT.read(props) ?? 0) * period || 4 * this.maxFrames + asked;
        return pcm.configure(
          { format: ALSA_FORMATS.get(format), channels: positions.length, rate },
          frameBytes,
          { period, buffer },
        );
      };
      let granted = configure(periodSize || USUAL_PERIOD);
      const isBatch = granted.isBatch && !keys.DISABLE_BATCH.read(props);
      if (isBatch && !periodSize) granted = configure(BATCH_PERIOD);
      const { period, buffer } = granted;
      const headroom = (this.#headroom = Math.min(asked + (isBatch ? period : 0), buffer >> 1));
      const timestamps = keys.TIMESTAMPS.read(props);
      if (timestamps) pcm.enableTimestamps();
      const interruptFd = keys.DISABLE_TIMER.read(props) ? pcm.descriptor() : undefined;
      if (interruptFd !== undefined) this.updateProperties({ 'node.force-quantum': period });
      const samples = Mapping.allocate(buffer * frameBytes);
      const captures = this.direction === Direction.Output;
      const setup = {
        handle: pcm.handle,
        captures,
        rate,
        frameBytes,
        silence: silenceByte(format),
        period,
        buffer,
        interruptFd,
        timestamps,
        headroom,
        samples: samples.address,
      };
      this.postToEndpoint({ setup });
      this.#open = { close: () => [pcm, samples].forEach((part) => part.close()) };
      this.updateProperties({ 'node.max-latency': `${(buffer - headroom) >> 1}/${rate}` });
      this.#setDelay(0);
    } catch (error) {
      pcm.close();
      throw error;
    }
  }

  #setDelay(beyondBuffer: number): void {
    const frames = this.#headroom + beyondBuffer;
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
    else
      this.fail(
        SystemError.fromResult(
          message.failed,
          `${keys.PATH.read(this.info.props) ?? ''} has stopped: ${describeResult(message.failed)}`,
        ),
      );
  }
}

function openPcm(direction: Direction, props: Dict): Pcm {
  return new Pcm(keys.PATH.read(props) ?? '', direction === Direction.Output, !keys.DISABLE_MMAP.read(props));
}

/** A busy card gets its node all the same, and says so when it is needed. */
function probeUnlessBusy(direction: Direction, props: Dict): ObjectPod | undefined {
  let pcm: Pcm | undefined;
  try {
    pcm = openPcm(direction, props);
    return probeFormat(pcm, askedFormat(props));
  } catch (error) {
    if (codeOf(error) === 'EBUSY') return undefined;
    throw error;
  } finally {
    pcm?.close();
  }
}
