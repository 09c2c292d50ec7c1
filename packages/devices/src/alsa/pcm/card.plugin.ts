// The data thread's half of an ALSA node.
import { pcmCalls, type PcmCalls } from '@pipeloom/alsa-native';
import {
  Clock,
  type CreateEndpoint,
  type Endpoint,
  type EndpointHost,
  load,
  type Pump,
  type RunState,
} from '@pipeloom/graph/render';
import { CardBuffer } from './card-buffer.js';
import { CardClock } from './card-clock.js';
import { Drains } from './drains.js';
import { LevelKeeper } from './level-keeper.js';
import type { CARD, FromCard, ToCard } from './messages.js';

export class CardEndpoint implements Endpoint<ToCard> {
  readonly hasClock = true;
  readonly #host: EndpointHost<FromCard>;
  readonly #calls: PcmCalls;
  readonly #drains = new Drains((drained) => this.#host.post({ drained }));
  #card: CardBuffer | undefined = undefined;
  #keeper: LevelKeeper | undefined = undefined;
  #clock: CardClock | undefined = undefined;
  #state: RunState = 'suspended';
  #matching = false;

  constructor(host: EndpointHost<FromCard>, calls: PcmCalls) {
    this.#host = host;
    this.#calls = calls;
  }

  transfer(pump: Pump): void {
    const card = this.#card;
    const { quantum, rate, position } = this.#host.node;
    if (card === undefined || !pump.ready) return;
    const { samples, buffer, captures } = card.setup;
    const frames = card.framesIn(quantum, rate);
    // An empty resampler keeps some of its first input. Silence makes up for that, or the card would run short.
    const lack = pump.left !== quantum ? 0 : captures ? pump.wanted - frames : frames - pump.wanted;
    const isFilling = lack > 2 + (frames >> 7);
    if (isFilling && captures) pump.move(0, lack);
    if (this.#keeper?.prepare(pump, frames, load(position + Clock.targetDuration) > quantum) === false)
      return;
    if (isFilling && !captures) card.skip(lack);
    const fed = pump.left;
    const moved = card.transfer(captures ? Math.min(pump.wanted, buffer) : pump.move(samples, buffer));
    if (captures) pump.move(samples, moved);
    this.#drains.advance(card, pump, fed - pump.left, moved);
  }

  setState(state: RunState): void {
    // The card keeps running when its node changes between driving and following.
    if (this.#runs && (state === 'paused' || state === 'suspended')) this.#flush();
    this.#state = state;
    this.#arrange();
  }

  receive(message: ToCard): void {
    if ('drain' in message) {
      if (this.#card && this.#runs) this.#drains.add(message.drain, this.#card);
      else this.#host.post({ drained: message.drain });
    } else if ('flush' in message) this.#flush();
    else if ('proceed' in message) this.#card?.proceed();
    else if ('matching' in message) this.#matching = message.matching;
    else {
      this.#flush();
      this.#card =
        message.setup && new CardBuffer(message.setup, this.#calls, (news) => this.#host.post(news));
      this.#keeper = undefined;
    }
    this.#arrange();
  }

  close(): void {
    this.#card?.stop();
    this.#clock?.close();
  }

  get #runs(): boolean {
    return this.#state === 'driving' || this.#state === 'following';
  }

  /** The next cycle starts the card again. */
  #flush(): void {
    this.#card?.stop();
    this.#host.pump.reset();
    this.#drains.clear();
  }

  #arrange(): void {
    const card = this.#card;
    const drives = this.#state === 'driving';
    const follows = this.#state === 'following';
    if (drives) {
      this.#clock ??= new CardClock(this.#host.node);
      this.#host.pump.setRateAdjust(0);
    }
    this.#clock?.drive(drives ? card : undefined);
    this.#keeper = follows && card ? (this.#keeper ?? new LevelKeeper(card)) : undefined;
    if (this.#keeper) this.#keeper.matching = this.#matching;
  }
}

export const create: CreateEndpoint<typeof CARD> = (host) => new CardEndpoint(host, pcmCalls());
