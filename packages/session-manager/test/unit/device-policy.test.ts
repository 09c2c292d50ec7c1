import { afterAll, describe, expect, test } from '@jest/globals';
import { loadConfig } from '@pipeloom/context';
import {
  activeProfileToPod,
  activeRouteToPod,
  type Available,
  Availability,
  channelId,
  dictOf,
  get,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  type Profile,
  profileChoiceFromPod,
  profileToPod,
  PropKey,
  type Route,
  routeChoiceFromPod,
  routeToPod,
} from '@pipeloom/spa';
import { Sandbox } from '@pipeloom/testkit';
import { Policy } from '../../src/config/policy.js';
import { choose, PROFILE_STEPS, ROUTE_STEPS, VOLUME_STEPS } from '../../src/devices/policy/choose.js';
import { DevicePolicy } from '../../src/devices/policy/device-policy.js';
import { openDeviceMemory } from '../../src/devices/policy/memory.js';
import { SavedState } from '../../src/state/saved-state.js';

const { yes, no, unknown } = Availability;
const box = new Sandbox();
afterAll(() => box.close());

function policyWith(config = ''): Policy {
  box.dropIn('wireplumber.conf', config);
  return new Policy(loadConfig('wireplumber.conf', { env: box.env }), undefined);
}
const without = (feature: string) => `wireplumber.profiles = { main = { ${feature} = disabled } }`;

const PROFILES = Object.entries({ off: 0, stereo: 60, duplex: 65, 'pro-audio': 99 }).map(
  ([name, priority], index): Profile => ({
    index,
    name,
    description: name,
    priority,
    available: yes,
    classes: index === 0 ? [] : [{ mediaClass: 'Audio/Sink', count: 1, devices: [4] }],
  }),
);

const routesWith = (...jacks: Available[]) =>
  ['speaker', 'headphones'].map((name, index): Route => ({
    index,
    isOutput: true,
    name,
    description: name,
    priority: 100 - index,
    available: jacks[index],
    info: new Map(),
    profiles: [1, 2],
    devices: [4],
  }));

describe('the steps', () => {
  const PREFER = `device.profile.priority.rules = [
    { matches = [ { device.name = card } ] actions = { update-props = { priorities = [ absent stereo duplex ] } } } ]`;

  test.each([
    ['find-best-profile', 'duplex', '', {}, undefined],
    ['find-best-profile', 'duplex', '', { 'device.profile': 'absent' }, 'absent'],
    ['find-best-profile', 'duplex', without('hooks.device.profile.state'), {}, 'off'],
    ['find-best-profile', 'duplex', PREFER, { 'device.name': 'other' }, undefined],
    ['find-preferred-profile', 'stereo', PREFER, {}, undefined],
    ['find-saved-profile', 'off', PREFER, {}, 'off'],
    ['find-defined-profile', 'pro-audio', PREFER, { 'device.profile': 'pro-audio' }, 'off'],
    [undefined, undefined, without('hooks.device.profile.find-best'), {}, undefined],
  ])('%s chooses the profile %s (%#)', (step, name, text, own, saved) => {
    const { config, features } = policyWith(text);
    const props = dictOf({ 'device.name': 'card' }, own);
    const decision = choose(PROFILE_STEPS, { props, config, usable: PROFILES, saved }, features);
    expect([decision?.step, decision?.choice.name]).toEqual([step, name]);
  });

  test.each([
    ['find-best-route', 'speaker', [unknown, no], undefined],
    ['find-best-route', 'headphones', [unknown, yes], undefined],
    ['find-best-route', 'headphones', [no, unknown], undefined],
    ['find-best-route', 'speaker', [no, no], undefined],
    ['find-saved-route', 'speaker', [unknown, yes], { name: 'speaker', plugged: ['headphones'] }],
    ['find-best-route', 'headphones', [unknown, yes], { name: 'speaker', plugged: [] }],
    ['find-best-route', 'speaker', [unknown, no], { name: 'headphones', plugged: [] }],
  ])('%s chooses the route %s (%#)', (step, name, jacks, saved) => {
    const decision = choose(ROUTE_STEPS, { routes: routesWith(...jacks), saved }, policyWith().features);
    expect([decision?.step, decision?.choice.name]).toEqual([step, name]);
  });

  test.each([
    ['find-saved-volume', [0.5], true, { volumes: [0.5] }],
    ['find-default-volume', [0.1], true, undefined],
    ['find-default-volume', [0.9], false, undefined],
  ])('%s chooses the volume %s', (step, volumes, isOutput, saved) => {
    const query = { route: { ...routesWith(yes)[0], isOutput }, saved, defaults: { sink: 0.1, source: 0.9 } };
    expect(choose(VOLUME_STEPS, query, policyWith().features)).toMatchObject({ step, choice: { volumes } });
  });
});

/** A device that does as it is told. Like PipeWire's, it takes no route by itself. */
class Card {
  readonly props = dictOf({ 'device.name': 'card' });
  profiles = PROFILES;
  profile = { index: 0, save: false };
  jacks: Available[] = [unknown, no];
  route: { index: number; volume: number; save: boolean } | undefined;
  isDeaf = false;

  get params(): Map<number, ObjectPod[]> {
    const routes = routesWith(...this.jacks);
    const active = { ...this.profiles[this.profile.index], info: new Map(), save: this.profile.save };
    const inUse = [this.route]
      .filter((route) => route !== undefined)
      .map(({ index, volume, save }) => {
        const props = pod.object(ObjectType.Props, ParamId.Route, {
          [PropKey.channelVolumes]: pod.floats([volume, volume]),
          [PropKey.channelMap]: pod.ids([channelId('FL'), channelId('FR')]),
        });
        return activeRouteToPod({ ...routes[index], device: 4, profile: active.index, props, save });
      });
    return new Map([
      [ParamId.EnumProfile, this.profiles.map(profileToPod)],
      [ParamId.Profile, [activeProfileToPod(active)]],
      [ParamId.EnumRoute, routes.map(routeToPod)],
      [ParamId.Route, inUse],
    ]);
  }

  /** Obeys a policy until that is content, and returns what it was told. */
  obey(policy: DevicePolicy): string[] {
    const told: string[] = [];
    for (let params = policy.review(); params.length > 0 && told.length < 9; params = policy.review())
      told.push(...params.map((param) => this.#set(param)));
    return told;
  }

  #set(param: ObjectPod): string {
    if (param.id === ParamId.Profile) {
      const index = profileChoiceFromPod(param).index!;
      if (!this.isDeaf) this.profile = { index, save: false };
      return PROFILES[index].name;
    }
    const { index, props } = routeChoiceFromPod(param)!;
    const [volume] = get.floats(props, PropKey.channelVolumes)!;
    if (!this.isDeaf) this.route = { index, volume, save: false };
    return `${routesWith()[index].name} ${volume.toFixed(3)}`;
  }
}

describe('a device', () => {
  function setUp({
    config = '',
    memory = openDeviceMemory(new SavedState(undefined)),
    card = new Card(),
    isInUse = false,
  } = {}) {
    const policy = new DevicePolicy(card, policyWith(config), memory, { isInUse });
    return { card, memory, policy, review: () => card.obey(policy) };
  }

  test('that is new gets a profile, then a route with a volume', () => {
    expect(setUp().review()).toEqual(['duplex', 'speaker 0.064']);
  });

  test('that does not obey is asked once', () => {
    const card = Object.assign(new Card(), { isDeaf: true, profile: { index: 1, save: false } });
    expect(setUp({ card }).review()).toEqual(['duplex', 'speaker 0.064']);
  });

  test('that is in use is left alone', () => {
    const card = Object.assign(new Card(), {
      profile: { index: 1, save: false },
      route: { index: 1, volume: 1, save: false },
    });
    expect(setUp({ card, isInUse: true }).review()).toEqual([]);
  });

  test('that has no nodes yet gets its volume, although an earlier session manager chose its profile', () => {
    const card = Object.assign(new Card(), {
      profile: { index: 2, save: false },
      route: { index: 0, volume: 1, save: false },
    });
    expect(setUp({ card }).review()).toEqual(['speaker 0.064']);
  });

  test('whose node has gone gets its volume again, unless it still has the one that the user set', () => {
    const { card, policy, review } = setUp();
    review();
    card.route = { index: 0, volume: 1, save: false };
    policy.noteNodeGone(4);
    expect(review()).toEqual(['speaker 0.064']);
    card.route = { index: 0, volume: 0.01, save: true };
    policy.noteNodeGone(4);
    expect(review()).toEqual([]);
  });

  test('keeps a profile that was set without `save`, until that cannot be used', () => {
    const { card, memory, review } = setUp();
    review();
    card.profile = { index: 1, save: false };
    expect(review()).toEqual([]);
    card.profiles = PROFILES.with(1, { ...PROFILES[1], available: no });
    expect(review()).toEqual(['duplex']);
    expect(memory.profiles.get('card')).toBeUndefined();
  });

  test("follows its jack, and keeps each route's volume", () => {
    const { card, memory, review } = setUp();
    review();
    card.route = { index: 0, volume: 0.5, save: true };
    expect(review()).toEqual([]);
    expect(memory.levels.get('card:output:speaker')).toEqual({ volumes: [0.5, 0.5], channels: ['FL', 'FR'] });
    card.jacks = [unknown, yes];
    expect(review()).toEqual(['headphones 0.064']);
    card.jacks = [unknown, no];
    expect(review()).toEqual(['speaker 0.500']);
  });

  test("gets the user's profile and route again, until a jack overrules the route", () => {
    const plugged = () => Object.assign(new Card(), { jacks: [unknown, yes] });
    const { card, memory, review } = setUp({ card: plugged() });
    review();
    card.profile = { index: 1, save: true };
    card.route = { index: 0, volume: 1, save: true };
    expect(review()).toEqual(['speaker 0.064']);
    expect(setUp({ memory, card: plugged() }).review()).toEqual(['stereo', 'speaker 0.064']);
    const forgetful =
      'wireplumber.settings = { device.restore-profile = false, device.restore-routes = false }';
    expect(setUp({ memory, card: plugged(), config: forgetful }).review()).toEqual([
      'duplex',
      'headphones 0.064',
    ]);
    card.jacks = [unknown, no];
    expect(review()).toEqual([]);
    expect(setUp({ memory, card: plugged() }).review()).toEqual(['stereo', 'headphones 0.064']);
  });

  test.each([
    ['policy.device.profile', []],
    ['policy.device.routes', ['duplex']],
    ['hooks.device.routes.find-best', ['duplex']],
  ])('is spared what %s does, if that is disabled', (feature, told) => {
    expect(setUp({ config: without(feature) }).review()).toEqual(told);
  });
});
