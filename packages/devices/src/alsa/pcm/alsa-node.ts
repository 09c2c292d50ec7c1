// The control half of api.alsa.pcm.sink and api.alsa.pcm.source. It opens and closes the PCM as the node starts and
// is suspended, and speaks with the data thread's half.
import { logger } from '@pipeloom/context';
import { AudioAdapter, Clock, dataThread, Direction, type NodeRunState, type Region } from '@pipeloom/graph';
import {
  type AudioFormat,
  type Dict,
  type DictInit,
  dictOf,
  Hooks,
  type ObjectPod,
  ParamId,
  podListEquals,
  PortFlag,
} from '@pipeloom/spa';
import { describeResult, SystemError } from '@pipeloom/sys-native';
import type { NodeFactory } from '../../seam/backend.js';
import type { BufferedNode, WakeCause } from '../../seam/buffered-node.js';
import { CardCodecs } from './card-codecs.js';
import { CardLatency } from './card-latency.js';
import { joinCard, rateOfSiblings, type RateUser, tellSiblings } from './card-rates.js';
import * as keys from './keys.js';
import { CARD, type FromCard, type ToCard } from './messages.js';
import { propsOfSetup, withDefaults } from './node-props.js';
import { type ReadyPcm, readyPcm } from './open-pcm.js';
import { PcmOffer } from './pcm-offer.js';

const log = logger('spa.alsa');

export const createSink: NodeFactory = (props) => new AlsaNode(withDefaults(props, false), false);
export const createSource: NodeFactory = (props) => new AlsaNode(withDefaults(props, true), true);

class AlsaNode extends AudioAdapter<ToCard, FromCard> implements BufferedNode {
  /** As they were given. Those that the node shows hold what the card has granted. */
  readonly #settings: Dict;
  readonly #offer: PcmOffer;
  readonly #latency: CardLatency;
  readonly #codecs: CardCodecs | undefined;
  readonly #rateUser: RateUser;
  readonly #leaveCard: () => void;
  readonly #wakes = new Hooks<{ wake: [cause: WakeCause] }>();
  /** What ends each `drain`, by its serial. */
  readonly #drains = new Map<number, () => void>();
  #lastDrain = 0;
  #sharedRate: number | undefined;
  #open: ReadyPcm | undefined;
  #opening: Promise<void> | undefined;

  constructor(settings: Dict, captures: boolean) {
    const offer = new PcmOffer(settings, captures);
    const props = dictOf(offer.facts, settings);
    super({
      direction: captures ? Direction.Output : Direction.Input,
      props,
      formats: offer.formats(),
      endpoint: CARD.with(undefined),
      portFlags: PortFlag.Physical | PortFlag.Terminal,
    });
    this.#settings = settings;
    this.#offer = offer;
    this.#latency = new CardLatency(this, settings);
    this.#rateUser = {
      card: keys.CARD_OF_PCM.read(props) ?? props.get('alsa.card') ?? keys.PATH.read(props) ?? '',
      rate: () => this.format?.rate,
      siblingOpened: () => this.format && this.#offerRate(this.format.rate),
    };
    this.#leaveCard = joinCard(this.#rateUser);
    this.#codecs = offer.isDigital
      ? new CardCodecs(this, () => this.#offerRate(this.#sharedRate))
      : undefined;
    this.#codecs?.review();
    if (!offer.isDigital && keys.CODECS.read(props)?.some((codec) => codec !== 'PCM'))
      log.warn(
        `${keys.CODECS.name} has no effect on ${props.get('node.name') ?? ''}: only an hdmi: or iec958: sink takes compressed audio`,
      );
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

  override setParam(id: number, flags: number, param: ObjectPod | undefined): void {
    try {
      super.setParam(id, flags, param);
    } finally {
      // Last, so that a bad offset cannot keep a volume from its effect.
      if (id === ParamId.Props && param) for (const part of [this.#codecs, this.#latency]) part?.take(param);
    }
  }

  /** A card gives its node the codecs of each new screen. */
  override updateProperties(props: DictInit): void {
    super.updateProperties(props);
    this.#codecs?.review();
  }

  override setIo(id: number, region: Region | undefined): void {
    super.setIo(id, region);
    const ownClock = keys.CLOCK_NAME.read(this.info.props)?.slice(0, Clock.NAME_SIZE - 1);
    const matching = !this.driving && this.driverClockName !== ownClock;
    this.postToEndpoint({ matching });
    this.setAdaptive(matching);
    this.#latency.report();
  }

  override async sync(): Promise<void> {
    await this.#opening;
    await super.sync();
  }

  override close(): Promise<void> {
    const closed = super.close();
    this.#leaveCard();
    this.#wakes.clear();
    dataThread.release(this.#open, { close: () => this.#drained(Infinity) });
    this.#open = undefined;
    return closed;
  }

  protected override changeState(state: NodeRunState): void {
    if (state === 'running' && !this.format) {
      this.#offer.insist();
      this.updateProperties(dictOf(this.#offer.facts, this.info.props));
      this.#offerRate(rateOfSiblings(this.#rateUser));
    }
    if (state === 'running' && this.state !== state) this.#wakes.emit('wake', 'start');
    super.changeState(state);
  }

  /** @param shared the rate at which the card runs */
  #offerRate(shared: number | undefined): void {
    this.#sharedRate = shared;
    const only = keys.MULTI_RATE.read(this.#settings) === false ? shared : undefined;
    const formats = this.#offer.formats(only, this.#codecs?.enabled);
    if (!podListEquals(formats, this.info.params.get(ParamId.EnumFormat)?.values ?? []))
      this.setFormats(formats);
  }

  /** The card is open only from Start until Suspend. */
  #reopen(format: AudioFormat | undefined): void {
    this.postToEndpoint({ setup: undefined });
    dataThread.release(this.#open);
    this.#open = undefined;
    if (!format) return this.updateProperties(propsOfSetup(undefined, this.#settings));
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
    this.#open = readyPcm({ props: this.#settings, captures, format, maxFrames: this.maxFrames });
    const { setup } = this.#open;
    this.postToEndpoint({ setup });
    this.updateProperties(propsOfSetup(setup, this.#settings));
    this.#setDelay(0);
    tellSiblings(this.#rateUser);
  }

  #drained(last: number): void {
    for (const [serial, resolve] of this.#drains)
      if (serial <= last && this.#drains.delete(serial)) resolve();
  }

  #setDelay(beyondBuffer: number): void {
    const setup = this.#open?.setup;
    if (setup) this.#latency.setDelay((setup.headroom + beyondBuffer) / setup.rate);
  }

  #receive(message: FromCard): void {
    if ('xrun' in message) this.reportXrun(message.xrun);
    else if ('delay' in message) this.#setDelay(message.delay);
    else if ('drained' in message) this.#drained(message.drained);
    else if ('resumed' in message) {
      this.#wakes.emit('wake', 'resume');
      this.postToEndpoint({ flush: true });
      this.postToEndpoint({ proceed: true });
    } else {
      const text = `${keys.PATH.read(this.#settings) ?? ''} has stopped: ${describeResult(message.failed)}`;
      this.fail(SystemError.fromResult(message.failed, text));
    }
  }
}
