// The data thread's half of an ALSA node.
import { pcmCalls, type PcmCalls } from '@pipeloom/alsa-native';
import type { CreateEndpoint, Endpoint, EndpointHost, Pump, RunState } from '@pipeloom/graph/render';
import { CardBuffer } from './card-buffer.js';
import { CardClock } from './card-clock.js';
import { LevelKeeper } from './level-keeper.js';
import type { CARD, FromCard, ToCard } from './messages.js';

export class CardEndpoint implements Endpoint<ToCard> {
  readonly hasClock = true;
  readonly #host: EndpointHost<FromCard>;
  readonly #calls: PcmCalls;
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
    const { quantum, rate } = this.#host.node;
    if (card === undefined || !pump.ready || this.#keeper?.prepare(pump, quantum, rate) === false) return;
    const { samples, buffer, captures } = card.setup;
    if (captures) pump.move(samples, card.transfer(Math.min(pump.wanted, buffer)));
    else card.transfer(pump.move(samples, buffer));
  }

  setState(state: RunState): void {
    this.#state = state;
    this.#arrange();
  }

  receive(message: ToCard): void {
    if ('matching' in message) this.#matching = message.matching;
    else {
      this.#card?.stop();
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

  /** The card keeps running when its node changes between driving and following. */
  #arrange(): void {
    const card = this.#card;
    const drives = this.#state === 'driving';
    const follows = this.#state === 'following';
    if (!drives && !follows) card?.stop();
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
