// What plugs, choices and restarts do to a device's profile, routes and levels.
import { afterAll, describe, expect, test } from '@jest/globals';
import { loadConfig } from '@pipeloom/context';
import { BACKENDS } from '@pipeloom/devices';
import { dictOf, Iec958Codec } from '@pipeloom/spa';
import { Sandbox } from '@pipeloom/testkit';
import { Policy } from '../../src/config/policy.js';
import { Backoff } from '../../src/devices/backoff.js';
import { type DeviceNote, DevicePolicy } from '../../src/devices/policy/device-policy.js';
import { openDeviceMemory } from '../../src/devices/policy/memory.js';
import { fitLevels } from '../../src/devices/policy/port-settings.js';
import { SavedState } from '../../src/state/saved-state.js';
import { builtIn, type Model, sensed, SimulatedDevice } from './simulated-device.js';

const box = new Sandbox();
afterAll(() => box.close());
const former = await BACKENDS.find(({ name }) => name === 'alsa')!.former!();

const [DUPLEX, ANALOG, HDMI] = [
  'output:analog-stereo+input:analog-stereo',
  'output:analog-stereo',
  'output:hdmi-stereo',
];
const SURROUND = 'output:analog-surround-40';
const LAPTOP: Model = {
  nodes: { stereo: 'FL FR', surround: 'FL FR RL RR', screen: 'FL FR', in: 'FL FR' },
  profiles: {
    [DUPLEX]: ['stereo', 'in'],
    [ANALOG]: ['stereo'],
    [`${HDMI}+input:analog-stereo`]: ['screen', 'in'],
    [HDMI]: ['screen'],
    [SURROUND]: ['surround'],
  },
  routes: {
    speaker: { type: 'speaker', nodes: ['stereo', 'surround'], jack: builtIn('headphones') },
    headphones: { type: 'headphones', nodes: ['stereo'], jack: sensed('headphones') },
    dock: { type: 'line', nodes: ['stereo'], jack: sensed('dock') },
    hdmi: { type: 'hdmi', nodes: ['screen'], jack: sensed('hdmi') },
    mic: { type: 'mic', nodes: ['in'], jack: builtIn() },
    headset: { type: 'headset', nodes: ['in'], jack: sensed('headset') },
  },
};
/** Speakers and headphones exclude each other, and each microphone is a node. */
const UCM: Model = {
  nodes: { phones: 'FL FR', speakers: 'FL FR', in1: 'FL FR', in2: 'FL FR' },
  profiles: { 'HiFi (Headphones)': ['phones', 'in1', 'in2'], 'HiFi (Speaker)': ['speakers', 'in1', 'in2'] },
  routes: {
    headphones: { type: 'headphones', nodes: ['phones'], jack: sensed('headphones') },
    speaker: { type: 'speaker', nodes: ['speakers'], jack: builtIn() },
    mic: { type: 'mic', nodes: ['in1'], jack: builtIn() },
    headset: { type: 'mic', nodes: ['in2'], jack: sensed('headset') },
  },
};

class Machine {
  readonly memory = openDeviceMemory(new SavedState(undefined));
  card: SimulatedDevice;
  policy!: DevicePolicy;
  readonly #model: Model;
  readonly #rules: Policy;

  constructor(model: Model, config = '') {
    box.dropIn('wireplumber.conf', config);
    this.#rules = new Policy(loadConfig('wireplumber.conf', { env: box.env }), undefined);
    this.#model = model;
    this.card = new SimulatedDevice(model);
  }

  get state(): string[] {
    return [this.card.profile, ...this.card.routes];
  }

  /** A new daemon, with these plugs in. */
  boot(...plugs: string[]): this {
    this.card = Object.assign(new SimulatedDevice(this.#model, ...plugs), { props: this.card.props });
    return this.#manage(undefined);
  }

  /** A new session manager, after `meanwhile` has happened without one. */
  replace(meanwhile: (card: SimulatedDevice) => unknown = () => {}): this {
    const note = JSON.parse(JSON.stringify(this.policy.note)) as DeviceNote;
    meanwhile(this.card);
    return this.#manage(note);
  }

  plug(name: string): this {
    return this.do(({ plugs }) => plugs.add(name));
  }

  pull(name: string): this {
    return this.do(({ plugs }) => plugs.delete(name));
  }

  do(action: (card: SimulatedDevice) => unknown): this {
    action(this.card);
    for (let params = this.policy.review(), rounds = 0; params.length > 0; params = this.policy.review()) {
      expect(++rounds).toBeLessThan(5);
      for (const param of params) {
        try {
          this.card.set(param);
        } catch {
          this.policy.noteRefusal(param);
        }
      }
    }
    return this;
  }

  #manage(note: DeviceNote | undefined): this {
    this.policy = new DevicePolicy(this.card, this.#rules, this.memory, { isInUse: !!note, note, former });
    return this.do(() => {});
  }
}

const profile =
  (name: string, save = true) =>
  (card: SimulatedDevice) =>
    card.setProfile(name, save);
const route =
  (...args: Parameters<SimulatedDevice['setRoute']>) =>
  (card: SimulatedDevice) =>
    card.setRoute(...args);
const laptop = (...plugs: string[]) => new Machine(LAPTOP).boot(...plugs);

test('a profile and a port that a killed session manager had seen, and not yet saved, are saved by the next', () => {
  const machine = laptop('headphones').do(profile(ANALOG)).do(route('speaker'));
  machine.do(route('speaker', { volumes: [0.5] }));
  machine.memory.profiles.delete('card');
  machine.memory.routes.delete('card:speaker');
  expect(machine.replace().boot('headphones').state).toEqual([ANALOG, 'speaker 0.5']);
});

describe('profiles', () => {
  test('a screen does not take the sound', () => {
    expect(laptop().plug('hdmi').state).toEqual([DUPLEX, 'speaker 0.064', 'mic 1']);
  });

  test.each([true, false])('a chosen screen gives way to the speakers and returns (save: %s)', (save) => {
    const machine = laptop('hdmi').do(profile(`${HDMI}+input:analog-stereo`, save));
    expect(machine.pull('hdmi').state).toEqual([DUPLEX, 'speaker 0.064', 'mic 1']);
    expect(machine.replace().plug('hdmi').card.routes).toEqual(['hdmi 0.064', 'mic 1']);
  });

  test('no input is added to a choice that had none', () => {
    const machine = laptop('hdmi').do(profile(HDMI));
    expect(machine.pull('hdmi').state).toEqual([ANALOG, 'speaker 0.064']);
    expect(machine.policy.reasons).toContainEqual(
      expect.stringMatching(
        /^step find-best-profile chose the profile output:analog-stereo: .*inputs of the user's choice/,
      ),
    );
    expect(machine.boot().state).toEqual([ANALOG, 'speaker 0.064']);
    expect(machine.plug('hdmi').state).toEqual([HDMI, 'hdmi 0.064']);
  });

  test.each([true, false])('off holds against plugs and a new session manager (save: %s)', (save) => {
    const machine = laptop().do(profile('off', save)).plug('hdmi').replace().pull('hdmi');
    expect(machine.state).toEqual(['off']);
    expect(machine.boot().card.profile).toBe(save ? 'off' : DUPLEX);
  });

  test('one that is chosen while its jack is empty holds, until the jack has been seen to work', () => {
    const machine = laptop().do(profile(HDMI)).plug('headphones').replace().boot();
    expect([machine.card.profile, machine.policy.note.forced]).toEqual([HDMI, [2]]);
    expect(machine.plug('hdmi').pull('hdmi').card.profile).toBe(ANALOG);
    expect(machine.boot().card.profile).toBe(ANALOG);
  });

  test('a choice at run time outlasts device.profile, which holds at the next start', () => {
    const machine = new Machine(LAPTOP);
    machine.card.props = dictOf({ 'device.name': 'card', 'device.profile': SURROUND });
    expect(machine.boot().do(profile(ANALOG)).plug('hdmi').card.profile).toBe(ANALOG);
    expect(machine.boot().card.profile).toBe(SURROUND);
  });

  test('headphones in a profile of their own take over and give way, even from speakers that were chosen', () => {
    const machine = new Machine(UCM).boot();
    expect(machine.plug('headphones').card.profile).toBe('HiFi (Headphones)');
    expect(machine.do(profile('HiFi (Speaker)')).boot('headphones').card.profile).toBe('HiFi (Speaker)');
    expect(machine.pull('headphones').plug('headphones').card.profile).toBe('HiFi (Headphones)');
    expect(machine.pull('headphones').card.profile).toBe('HiFi (Speaker)');
  });
});

describe('routes', () => {
  test('the output that was plugged in last plays', () => {
    const machine = laptop('headphones').plug('dock');
    expect(machine.replace().card.routes[0]).toBe('dock 0.064');
    expect(machine.pull('dock').card.routes[0]).toBe('headphones 0.064');
  });

  test('a dock is not left for the speakers when headphones are pulled out', () => {
    expect(laptop('dock', 'headphones').pull('headphones').card.routes[0]).toBe('dock 0.064');
  });

  test('headphones in a socket that cannot tell what is in it take over, hold through a restart, and give way', () => {
    const { speaker, headphones } = LAPTOP.routes;
    const jack = (plugs: Set<string>) => (plugs.has('combo') ? 'unknown' : 'no');
    const routes = {
      ...LAPTOP.routes,
      speaker: { ...speaker, jack: builtIn() },
      headphones: { ...headphones, jack },
    };
    const machine = new Machine({ ...LAPTOP, routes }).boot();
    expect(machine.plug('combo').card.routes[0]).toBe('headphones 0.064');
    expect(machine.boot().card.routes[0]).toBe('speaker 0.064');
    expect(machine.boot('combo').card.routes[0]).toBe('headphones 0.064');
    expect(machine.pull('combo').card.routes[0]).toBe('speaker 0.064');
  });

  test('the last input that is pulled out stays selected', () => {
    const routes = { ...LAPTOP.routes, mic: { ...LAPTOP.routes.mic, jack: sensed('mic') } };
    const config = 'wireplumber.profiles = { main = { policy.device.profile = disabled } }';
    const machine = new Machine({ ...LAPTOP, routes }, config).boot('headset').do(profile(DUPLEX));
    expect(machine.pull('headset').card.routes[1]).toBe('headset 1');
    expect(machine.plug('mic').card.routes[1]).toBe('mic 1');
  });

  test('speakers that are chosen with headphones in hold through restarts, and until a jack changes', () => {
    const machine = laptop('headphones').do(route('speaker')).plug('headset');
    for (const restart of [() => machine.replace(), () => machine.boot('headphones')]) {
      expect(restart().card.routes[0]).toBe('speaker 0.064');
      expect(machine.policy.note.forced).toEqual([0]);
    }
    expect(machine.pull('headphones').plug('headphones').card.routes[0]).toBe('headphones 0.064');
    expect(machine.policy.note.forced).toEqual([]);
  });

  test('an empty jack that is chosen holds, but not one that has been emptied since', () => {
    expect(laptop().do(route('headphones')).boot().card.routes[0]).toBe('headphones 0.064');
    expect(laptop('dock', 'headphones').do(route('dock')).boot().card.routes[0]).toBe('speaker 0.064');
  });

  test('a switch that the device refuses is not saved as a choice, and is tried again', () => {
    const machine = laptop().do(route('speaker', { volumes: [0.5] }));
    machine.card.refuses = 'headphones';
    expect(machine.plug('headphones').memory.routes.entries()).toEqual([]);
    machine.card.refuses = undefined;
    expect(machine.do(() => machine.policy.retry()).card.routes[0]).toBe('headphones 0.064');
  });
});

describe('what happens while there is no session manager', () => {
  test('a plug is acted on', () => {
    expect(laptop().replace(({ plugs }) => plugs.add('headphones')).card.routes[0]).toBe('headphones 0.064');
  });

  test('a screen that is chosen and then pulled out gives way', () => {
    const machine = laptop('hdmi').replace((card) => [card.setProfile(HDMI), card.plugs.clear()]);
    expect(machine.card.profile).toBe(ANALOG);
    expect(machine.plug('hdmi').card.profile).toBe(HDMI);
  });

  test('a port that is chosen gets its volume, and that of the port before is saved', () => {
    const machine = laptop('dock').replace((card) => {
      card.setRoute('dock', { volumes: [0.01] });
      card.setRoute('speaker');
      expect(card.routes[0]).toBe('speaker silent');
    });
    expect(machine.card.routes[0]).toBe('speaker 0.064');
    expect(machine.boot('dock').do(route('dock')).card.routes[0]).toBe('dock 0.01');
  });
});

describe('a muted microphone', () => {
  test('stays muted when a jack selects another, and back again, until the user unmutes one', () => {
    const machine = laptop('headset')
      .do(route('headset', { mute: false }))
      .pull('headset');
    machine.do(route('mic', { mute: true })).card.opened.clear();
    expect(machine.plug('headset').card.routes[1]).toBe('headset 1 muted');
    expect([...machine.card.opened]).toEqual([]);
    expect(machine.boot('headset').card.routes[1]).toBe('headset 1 muted');
    expect(machine.do(route('headset', { mute: false })).pull('headset').card.routes[1]).toBe('mic 1 muted');
  });

  test('does so across a dead session manager, and a plug while the machine is off', () => {
    const both = (card: SimulatedDevice) => [card.setRoute('mic', { mute: true }), card.plugs.add('headset')];
    expect(laptop().replace(both).card.routes[1]).toBe('headset 1 muted');
    expect([
      ...laptop()
        .do(route('mic', { mute: true }))
        .boot('headset').card.opened,
    ]).toEqual([]);
  });

  test('does so where each is a node, and an open one is left open', () => {
    const machine = new Machine(UCM).boot().plug('headset');
    expect(machine.card.routes.slice(1)).toEqual(['mic 1', 'headset 1']);
    machine.do(route('headset', { mute: true })).plug('headphones');
    expect(machine.card.routes.slice(1)).toEqual(['mic 1', 'headset 1 muted']);
    expect(machine.pull('headset').card.routes[1]).toBe('mic 1 muted');
    machine.do(route('headset', { mute: false })).plug('headset');
    expect(machine.card.routes[2]).toBe('headset 1 muted');
  });

  test('does not mute another that the user picks', () => {
    const machine = laptop('headset')
      .do(route('mic'))
      .do(route('mic', { volumes: [0.5] }));
    machine.do(route('headset')).do(route('headset', { mute: true }));
    expect(machine.do(route('mic')).card.routes[1]).toBe('mic 0.5');
  });
});

describe('levels and options', () => {
  test('a channel that a port was not set with gets the lowest volume', () => {
    const machine = laptop()
      .do(route('speaker', { volumes: [0.5, 0.1] }))
      .do(profile(SURROUND));
    expect(machine.boot().card.routes).toEqual(['speaker 0.5,0.1,0.1,0.1']);
  });

  test.each([
    [['MONO'], [0.1]],
    [
      ['FR', 'FL'],
      [0.1, 0.5],
    ],
    [undefined, [0.1]],
  ])('on %j the volumes 0.5 and 0.1 become %j', (positions, volumes) => {
    expect(fitLevels({ volumes: [0.5, 0.1], channels: ['FL', 'FR'] }, positions).volumes).toEqual(volumes);
  });

  test('a volume that is seen together with a plug is saved', () => {
    const machine = laptop().do((card) => [
      card.setRoute('speaker', { volumes: [0.01] }),
      card.plugs.add('dock'),
    ]);
    expect(machine.boot().card.routes[0]).toBe('speaker 0.01');
  });

  test('offsets and codecs are saved and restored, also for a port that is not in use', () => {
    const options = { offset: -5_000_000n, codecs: [Iec958Codec.PCM, Iec958Codec.AC3] };
    const machine = laptop()
      .do(route('hdmi', options, true))
      .replace()
      .boot();
    expect(machine.memory.options.entries()).toEqual([
      ['card:output:hdmi', { latencyOffsetNsec: -5_000_000, iec958Codecs: ['PCM', 'AC3'] }],
    ]);
    expect([machine.card.profile, machine.card.kept('hdmi')]).toMatchObject([DUPLEX, options]);
    expect(
      machine
        .do(route('hdmi', { offset: 0n }, true))
        .boot()
        .card.kept('hdmi').offset,
    ).toBeUndefined();
  });

  test.each([
    ['wireplumber.settings = { device.restore-routes = false }', 'dock 0.064'],
    ['wireplumber.profiles = { main = { hooks.device.routes.state = disabled } }', 'dock 0.064'],
    ['wireplumber.profiles = { main = { hooks.device.routes.find-best = disabled } }', 'dock 0.064'],
    ['wireplumber.profiles = { main = { policy.device.routes = disabled } }', 'dock 0.7'],
  ])('no port stays silent with %s', (config, expected) => {
    const machine = new Machine(LAPTOP, config).boot();
    expect(machine.card.routes.join()).not.toContain('silent');
    expect(machine.replace(route('dock')).card.routes[0]).toBe(expected);
    expect(machine.policy.isWaiting).toBe(false);
  });
});

describe('state under former names', () => {
  const stereo = (gain: number, mute = false) => ({ mute, volumes: [gain, gain], channels: ['FL', 'FR'] });

  test('applies to each successor, but not to a screen, until that has its own', () => {
    const machine = new Machine(LAPTOP);
    machine.memory.levels.set('card:analog-output', stereo(0.5));
    machine.memory.levels.set('card:analog-input', stereo(0.2, true));
    expect(machine.boot('headset', 'hdmi').card.routes).toEqual(['speaker 0.5', 'headset 0.2 muted']);
    machine.do(route('speaker', { volumes: [0.9] }));
    expect(machine.plug('dock').card.routes[0]).toBe('dock 0.5');
    expect(machine.do(profile(HDMI)).card.routes).toEqual(['hdmi 0.064']);
  });

  test.each([
    ['output:stereo-fallback', LAPTOP, [ANALOG, 'speaker 0.064']],
    [`${HDMI}+input:mono-fallback`, LAPTOP, [`${HDMI}+input:analog-stereo`, 'hdmi 0.064', 'mic 1']],
    [DUPLEX, UCM, ['HiFi (Speaker)', 'speaker 0.064', 'mic 1', 'headset 1']],
    [ANALOG, UCM, ['HiFi (Speaker)', 'speaker 0.064', 'mic 1 muted', 'headset 1 muted']],
  ])('the profile %s has a successor that records no more (%#)', (name, model, expected) => {
    const machine = new Machine(model);
    machine.memory.profiles.set('card', name);
    expect(machine.boot('hdmi').state).toEqual(expected);
  });

  test('a port that was saved by the number of its node is found by its name', () => {
    const machine = new Machine(LAPTOP);
    machine.memory.routes.set('card:7', { name: 'speaker', plugged: ['headphones'] });
    expect(machine.boot('headphones').card.routes[0]).toBe('speaker 0.064');
    expect(machine.pull('headphones').memory.routes.entries()).toEqual([]);
  });

  test("a renamed device takes what its former name had, but not a twin's later choices", () => {
    const machine = new Machine(LAPTOP);
    const bootAs = (name: string) => {
      machine.card.props = dictOf({ 'device.name': name, 'pipeloom.device.former-name': 'card' });
      return machine.boot();
    };
    machine.memory.levels.set('card:analog-output-speaker', stereo(0.01));
    machine.memory.profiles.set('card', ANALOG);
    expect(bootAs('card.2').state).toEqual([ANALOG, 'speaker 0.01']);
    bootAs('card')
      .do(route('speaker', { volumes: [1] }))
      .do(profile('off'));
    expect(bootAs('card.2').state).toEqual([ANALOG, 'speaker 0.01']);
    expect(bootAs('card.3').card.profile).toBe(DUPLEX);
  });
});

test('the pauses between attempts double up to a limit', () => {
  const backoff = new Backoff(5000);
  expect(Array.from({ length: 5 }, () => backoff.next())).toEqual([1000, 2000, 4000, 5000, 5000]);
});
