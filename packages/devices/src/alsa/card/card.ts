import { CardControl } from '@pipeloom/alsa-native';
import { logger } from '@pipeloom/context';
import { Availability, type Dict, dictOf, type RouteChoice } from '@pipeloom/spa';
import { codeOf, messageOf, Poll, SystemError } from '@pipeloom/sys-native';
import type { BackendDevice, DeviceFactory, DeviceHost, DeviceState } from '../../seam/device.js';
import { stateOf } from './card-state.js';
import { CARD_NUMBER, SOFT_MIXER } from './keys.js';
import { type CardProfile, type Mapping, probeCard } from './profiles.js';
import { RouteLevel } from './route-level.js';
import { type CardRoute, findRoutes } from './routes.js';

const log = logger('spa.alsa');
const BUSY_RETRY_MS = 2000;

export const openCard: DeviceFactory = (props, host) => new AlsaCard(props, host);

/** A sound card as a device. */
class AlsaCard implements BackendDevice {
  readonly props: Dict;
  readonly #host: DeviceHost;
  readonly #number: number;
  readonly #control: CardControl;
  /** The route that each mapping of the profile uses. */
  readonly #levels = new Map<Mapping, RouteLevel>();
  #profiles: readonly CardProfile[] = [];
  #routes: readonly CardRoute[] = [];
  #active = 0;
  #softMixer = false;

  constructor(given: Dict, host: DeviceHost) {
    const number = CARD_NUMBER.read(given);
    if (number === undefined)
      throw new SystemError('EINVAL', `${CARD_NUMBER.name} must be the number of a card`);
    this.#host = host;
    this.#number = number;
    this.#control = new CardControl(`hw:${number}`);
    const { id, name, longName, driver } = this.#control.identity;
    this.props = dictOf({
      'media.class': 'Audio/Device',
      'device.api': 'alsa',
      'device.name': `alsa_card.${number}`,
      'device.description': name,
      'api.alsa.path': `hw:${number}`,
      'api.alsa.card.longname': longName,
      'api.alsa.card.name': name,
      'alsa.card': number,
      'alsa.card_name': name,
      'alsa.id': id,
      'alsa.driver_name': driver,
    });
  }

  start(props: Dict): void {
    this.#softMixer = SOFT_MIXER.read(props) ?? false;
    this.#host.guard.watch(this.#control.descriptor(), Poll.In, (events) => {
      if (this.#control.drainEvents() && !(events & (Poll.Error | Poll.HangUp))) this.#follow();
      else this.#host.gone();
    });
    const busy = this.#probe();
    if (busy) log.warn(`${busy}; the card is tried again every ${BUSY_RETRY_MS / 1000} s`);
  }

  describe(): DeviceState {
    const [profiles, routes] = [this.#profiles, this.#routes];
    const jacks = routes.map(({ jack }) =>
      !jack ? Availability.unknown : this.#control.read(jack)[0] ? Availability.yes : Availability.no,
    );
    return stateOf({
      number: this.#number,
      profiles,
      active: this.#active,
      routes,
      jacks,
      levels: this.#levels,
    });
  }

  selectProfile(index: number): void {
    const mappings = this.#profiles[index]?.mappings ?? [];
    this.#active = index;
    for (const mapping of this.#levels.keys()) if (!mappings.includes(mapping)) this.#levels.delete(mapping);
    for (const mapping of mappings.filter((candidate) => !this.#levels.has(candidate))) {
      const route = this.#routes.find((candidate) => candidate.mappings.includes(mapping));
      if (route) this.#select(mapping, route);
    }
  }

  selectRoute({ index, device, props, save = false }: RouteChoice): void {
    const route = this.#routes[index];
    const mapping = route?.mappings.find((candidate) => candidate.device === device);
    if (!route || !mapping) throw new SystemError('EINVAL', 'the card has no such route and device');
    const current = this.#levels.get(mapping);
    const level = current?.route === route ? current : this.#select(mapping, route);
    level.save = save;
    level.update(props);
  }

  close(): void {
    this.#control.close();
  }

  /** While another program has the card, it has only the profile `off`, and the reason is returned. */
  #probe(): string | undefined {
    const { profiles, busy } = probeCard(this.#number, this.#control.pcms);
    this.#profiles = busy ? profiles.slice(0, 1) : profiles;
    this.#routes = findRoutes(
      [...new Set(this.#profiles.flatMap(({ mappings }) => mappings))],
      this.#control.elements,
    );
    if (busy) this.#host.guard.after(BUSY_RETRY_MS, () => this.#probe() ?? this.#host.changed());
    return busy;
  }

  #select(mapping: Mapping, route: CardRoute): RouteLevel {
    const level = new RouteLevel(this.#control, route, mapping.positions, this.#softMixer);
    this.#levels.set(mapping, level);
    return level;
  }

  /** Takes over a change of any element, also one by this program. */
  #follow(): void {
    try {
      for (const level of this.#levels.values()) if (level.refresh()) level.save = true;
      this.#host.changed();
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      // If the card has gone, its descriptor says so next.
      log.info(messageOf(error));
    }
  }
}
