import { isDeepStrictEqual } from 'node:util';
import { logger } from '@pipeloom/context';
import { dataThread } from '@pipeloom/graph';
import { type Dict, dictOf, type RouteChoice } from '@pipeloom/spa';
import { codeOf, messageOf, SystemError } from '@pipeloom/sys-native';
import type { WakeCause } from '../../seam/buffered-node.js';
import type { BackendDevice, DeviceFactory, DeviceHost, DeviceState } from '../../seam/device.js';
import type { CardPort } from '../layout/layout.js';
import { devicePropsOf } from './card-props.js';
import { type Socket, stateOf } from './card-state.js';
import { screenAt } from './eld.js';
import { CardHardware } from './hardware.js';
import { CARD_NUMBER } from './keys.js';
import { type MixerNote, notesOnPortless } from './mixer-notes.js';
import { Retry } from './retry.js';
import { SurveyedCard } from './surveyed-card.js';
import { NO_SURVEY, type Survey, surveyCard } from './survey.js';

const log = logger('spa.alsa');

export const openCard: DeviceFactory = (props, host) => new AlsaCard(props, host);

/** A sound card as a device. Until its PCMs can be looked at, it has only the profile `off`. */
class AlsaCard implements BackendDevice {
  readonly props: Dict;
  readonly #host: DeviceHost;
  readonly #hardware: CardHardware;
  readonly #retry: Retry;
  #card: SurveyedCard;
  #sockets: ReadonlyMap<CardPort, Socket> = new Map();

  constructor(given: Dict, host: DeviceHost) {
    const number = CARD_NUMBER.read(given);
    if (number === undefined)
      throw new SystemError('EINVAL', `${CARD_NUMBER.name} must be the number of a card`);
    this.#host = host;
    this.#hardware = new CardHardware(number, host, () => this.#follow());
    this.#card = new SurveyedCard(this.#hardware, NO_SURVEY, host);
    this.#retry = new Retry(host.guard, () => this.#survey());
    this.props = devicePropsOf(this.#hardware);
  }

  start(props: Dict): void {
    this.#hardware.start(props);
    this.#survey();
  }

  describe(): DeviceState {
    const { survey, active, board, router } = this.#card;
    const state = stateOf({
      card: this.#hardware,
      survey,
      active,
      isEntered: board.isEntered,
      sockets: this.#sockets,
      lines: board.lines,
      settingsOf: (port) => router.settingsOf(port),
    });
    const notes = dictOf({
      'pipeloom.source': survey.source?.name ?? 'none',
      'pipeloom.reasons': [...this.#hardware.reasons, ...this.#mixerNotes().map(({ text }) => text)].join(
        '\n',
      ),
    });
    return { ...state, props: survey.layout.props, notes };
  }

  selectProfile(index: number): void {
    this.#card.selectProfile(index);
    const { guard } = this.#host;
    const tell = guard.wrap(() => {
      for (const { text, isSilent } of this.#mixerNotes())
        log[isSilent ? 'warn' : 'info'](`hw:${this.#hardware.number}: ${text}`);
    });
    guard.run(() => this.#card.board.settled().then(tell));
  }

  selectRoute(choice: RouteChoice): void {
    this.#card.selectRoute(choice);
  }

  settled(): Promise<void> {
    return this.#card.settled();
  }

  wake(cause: WakeCause): void {
    this.#card.follow(cause === 'resume');
  }

  /** The mixer may be opened up only once the data thread has dropped what the card's nodes had buffered. */
  close(): void {
    dataThread.release({ close: () => this.#leave() }, this.#hardware);
  }

  #leave(): void {
    try {
      this.#card.close();
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      // Mostly, the card has gone.
      log.info(messageOf(error));
    }
  }

  #mixerNotes(): MixerNote[] {
    const { survey, active } = this.#card;
    return notesOnPortless(survey.profiles[active]?.mappings ?? [], survey.layout.ports);
  }

  #survey(): void {
    const survey = this.#trySurvey();
    if (survey) {
      this.#card = new SurveyedCard(this.#hardware, survey, this.#host);
      this.#sense();
      this.#card.start();
    }
    this.#host.changed();
  }

  #trySurvey(): Survey | undefined {
    try {
      return surveyCard(this.#hardware);
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      this.#hardware.explain(messageOf(error));
      this.#retry.failed(error, 'the card is tried again');
      return undefined;
    }
  }

  /** Reads the jacks and the screens, and returns whether any has changed. */
  #sense(): boolean {
    const before = [...this.#sockets.values()];
    this.#sockets = new Map(
      this.#card.survey.layout.ports.map((port) => [
        port,
        { available: port.availability(), screen: screenAt(this.#hardware.control, port.eldDevice) },
      ]),
    );
    return !isDeepStrictEqual([...this.#sockets.values()], before);
  }

  /** Takes over a change of any element, also one by this program. */
  #follow(): void {
    try {
      this.#card.follow(false);
      if (this.#sense() || this.#mixerNotes().length > 0) this.#host.changed();
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      // If the card has gone, its descriptor says so next.
      log.info(messageOf(error));
    }
  }
}
