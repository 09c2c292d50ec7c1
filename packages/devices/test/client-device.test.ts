// Devices that a client implements get the same policy as those of a back end.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { connect, implemented } from '@pipeloom/client';
import { ClientDevice, ClientDeviceChange } from '@pipeloom/protocol';
import {
  activeProfileToPod,
  Availability,
  type Dict,
  dictOf,
  get,
  type ObjectPod,
  ParamId,
  ParamInfoFlag,
  type Profile,
  profileChoiceFromPod,
  profileToPod,
  PropKey,
  type RouteChoice,
  routeChoiceFromPod,
  routeToPod,
} from '@pipeloom/spa';
import { Desk, type Stack, startStack, until } from '@pipeloom/testkit';

const COMMON = { description: 'Some', available: Availability.yes };
const PROFILES: Profile[] = ['off', 'best', 'other'].map((name, index) => ({
  ...COMMON,
  index,
  name,
  priority: index === 1 ? 9 : index,
  classes: index === 0 ? [] : [{ mediaClass: 'Audio/Sink', count: 1, devices: [index] }],
}));
const ROUTE = {
  ...COMMON,
  index: 0,
  name: 'out',
  priority: 1,
  isOutput: true,
  info: dictOf(),
  profiles: [1, 2],
  devices: [1, 2],
};

const desk = new Desk();
let stack: Stack;
beforeAll(async () => {
  stack = await startStack(desk, 'ours');
});
afterAll(() => desk.close());

async function exportDevice() {
  const core = await connect({ remote: desk.nativeSocket });
  const proxy = core.createObject('client-device', implemented(ClientDevice), {});
  const routes: RouteChoice[] = [];
  let active = { ...PROFILES[0], info: dictOf(), save: false };
  let serial = 0;
  const params = () =>
    new Map<number, ObjectPod[]>([
      [ParamId.EnumProfile, PROFILES.map(profileToPod)],
      [ParamId.Profile, [activeProfileToPod(active)]],
      [ParamId.EnumRoute, [routeToPod(ROUTE)]],
      [ParamId.Route, []],
    ]);
  const announce = (props: Dict = dictOf({ 'device.name': 'guest', 'media.class': 'Audio/Device' })) => {
    const flags = ParamInfoFlag.ReadWrite | (serial ^= ParamInfoFlag.Serial);
    const changeMask = ClientDeviceChange.Props | ClientDeviceChange.Params;
    proxy.call('info', {
      info: { changeMask, flags: 0, props, params: [...params().keys()].map((id) => ({ id, flags })) },
    });
  };
  proxy.listen({
    enumParams: ({ seq, id }) =>
      params()
        .get(id)
        ?.forEach((param, index) =>
          proxy.call('result', { seq, res: 0, type: 1, found: { id, index, next: index + 1, param } }),
        ),
    setParam: ({ id, param }) => {
      if (id === ParamId.Route) return void routes.push(routeChoiceFromPod(param)!);
      const { index = 0, save = false } = profileChoiceFromPod(param);
      active = { ...active, ...PROFILES[index], save };
      announce();
    },
  });
  announce();
  await until('a route', () => routes.length > 0);
  return { core, proxy, routes, announce, profile: () => active.name };
}

test('it gets its best profile, a route and the default volume, and next time the profile that the user chose', async () => {
  const first = await exportDevice();
  expect(first.profile()).toBe('best');
  expect(first.routes).toMatchObject([{ index: 0, device: 1 }]);
  expect(get.floats(first.routes[0].props, PropKey.channelVolumes)).toEqual([Math.fround(0.064)]);
  await desk.pactl('set-card-profile', 'guest', 'other');
  await until('the route of the other node', () => first.routes.some(({ device }) => device === 2));
  first.core.close();
  const second = await exportDevice();
  second.core.close();
  expect(second.profile()).toBe('other');
});

test('too many properties while its params are fetched end the device, and not the daemon', async () => {
  const { core, proxy, announce } = await exportDevice();
  // The daemon waits for its answers when this comes.
  const stop = proxy.listen({
    enumParams: () => {
      stop();
      announce(new Map(Array.from({ length: 1000 }, (_, index) => [`key.${index}`, ''])));
    },
  });
  announce();
  await until('its end', () => proxy.isClosed);
  await core.sync();
  core.close();
  expect(await desk.list('cards')).toEqual([]);
  expect(stack.daemon.running).toBe(true);
});
