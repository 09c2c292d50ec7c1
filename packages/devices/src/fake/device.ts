import { closeSync, constants, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import {
  Availability,
  channelId,
  type Dict,
  dictOf,
  get,
  type Key,
  pod,
  type Profile,
  PropKey,
  type Route,
  type RouteChoice,
} from '@pipeloom/spa';
import { Poll } from '@pipeloom/sys-native';
import type { BackendDevice, DeviceHost, DeviceState } from '../seam/device.js';
import { provoke } from './faults.js';

/** Each but `off` has one sink, whose `card.profile.device` is the profile's index. */
const PROFILES: readonly Profile[] = ['off', 'music', 'call'].map((name, index) => ({
  index,
  name,
  description: name,
  priority: index === 0 ? 0 : 100 - index,
  available: Availability.yes,
  classes: index === 0 ? [] : [{ mediaClass: 'Audio/Sink', count: 1, devices: [index] }],
}));

const FULL = { index: 0, volumes: [1, 1], mute: false, save: false };

/** Has a speaker and a jack for headphones. Its commands are `plug`, `unplug` and the names of faults. */
export class FakeDevice implements BackendDevice {
  readonly props: Dict = dictOf({
    'media.class': 'Audio/Device',
    'device.api': 'fake',
    'device.description': 'Fake',
  });
  readonly #host: DeviceHost;
  readonly #failsAtOnce: Key<boolean>;
  readonly #commands: number;
  #profile = 0;
  #isPlugged = false;
  #route = FULL;

  constructor(given: Dict, host: DeviceHost, failsAtOnce: Key<boolean>) {
    this.#host = host;
    this.#failsAtOnce = failsAtOnce;
    const path = join(given.get('api.fake.path') ?? '', 'commands');
    this.#commands = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  }

  start(props: Dict): void {
    const { guard } = this.#host;
    guard.watch(this.#commands, Poll.In, () => this.#obey());
    if (this.#failsAtOnce.read(props)) provoke('throw-in-timer', guard);
  }

  describe(): DeviceState {
    const routes = ['speaker', 'headphones'].map((name, index): Route => ({
      index,
      isOutput: true,
      name,
      description: name,
      priority: 100 - index,
      available: index === 0 ? Availability.unknown : Availability[this.#isPlugged ? 'yes' : 'no'],
      info: dictOf({ 'port.type': name }),
      profiles: [1, 2],
      devices: [1, 2],
    }));
    const { index, volumes, mute, save } = this.#route;
    const levels = {
      [PropKey.mute]: pod.bool(mute),
      [PropKey.channelVolumes]: pod.floats(volumes),
      [PropKey.channelMap]: pod.ids([channelId('FL'), channelId('FR')]),
    };
    const name = PROFILES[this.#profile]?.name;
    const props = dictOf({
      'factory.name': 'api.fake.sink',
      'media.class': 'Audio/Sink',
      'device.profile.name': name,
      'device.profile.description': name,
    });
    const nodes =
      this.#profile === 0 ? [] : [{ device: this.#profile, props, route: { index, levels, save } }];
    return { profiles: PROFILES, profile: this.#profile, routes, nodes };
  }

  selectProfile(index: number): void {
    if (index !== this.#profile) this.#route = FULL;
    this.#profile = index;
  }

  selectRoute({ index, props, save = false }: RouteChoice): void {
    const { volumes, mute } = index === this.#route.index ? this.#route : FULL;
    this.#route = {
      index,
      volumes: get.floats(props, PropKey.channelVolumes) ?? volumes,
      mute: get.bool(props, PropKey.mute) ?? mute,
      save,
    };
  }

  close(): void {
    closeSync(this.#commands);
  }

  #obey(): void {
    const buffer = Buffer.alloc(256);
    for (const word of buffer.toString('utf8', 0, readSync(this.#commands, buffer)).split('\n')) {
      provoke(word, this.#host.guard);
      if (word === 'plug' || word === 'unplug') this.#isPlugged = word === 'plug';
    }
    this.#host.changed();
  }
}
