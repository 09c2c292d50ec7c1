import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import {
  type ActiveProfile,
  activeProfileIn,
  activeProfileToPod,
  type ActiveRoute,
  activeRoutesIn,
  activeRouteToPod,
  Availability,
  decodePod,
  encodePod,
  get,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  profileChoiceFromPod,
  profileChoiceToPod,
  ProfileKey,
  profilesIn,
  profileToPod,
  PropKey,
  routeChoiceFromPod,
  routeChoiceToPod,
  RouteKey,
  routesIn,
  routeToPod,
} from '@pipeloom/spa';

const sent = (param: ObjectPod) => decodePod(encodePod(param)) as ObjectPod;
const paramsOf = (...params: ObjectPod[]) => new Map([[params[0].id, params.map(sent)]]);

describe('as PipeWire 1.4.2 sends them', () => {
  // Recorded from its device for the mock card in packages/devices/test, in base64.
  const recorded = JSON.parse(readFileSync(new URL('device-params.json', import.meta.url), 'utf8')) as Record<
    keyof typeof ParamId,
    string[]
  >;
  const params = new Map(
    Object.entries(recorded).map(([name, list]) => [
      ParamId[name as keyof typeof ParamId],
      list.map((text) => decodePod(Buffer.from(text, 'base64')) as ObjectPod),
    ]),
  );

  test('profiles are read', () => {
    expect(profilesIn(params)).toHaveLength(7);
    expect(profilesIn(params)[0]).toMatchObject({ index: 0, name: 'off', classes: [] });
    expect(profilesIn(params)[6]).toMatchObject({ name: 'pro-audio', available: Availability.unknown });
    expect(activeProfileIn(params)).toEqual({
      index: 1,
      name: 'output:analog-stereo+input:analog-stereo',
      description: 'Analog Stereo Duplex',
      priority: 6565,
      available: Availability.yes,
      classes: [
        { mediaClass: 'Audio/Source', count: 1, devices: [0] },
        { mediaClass: 'Audio/Sink', count: 1, devices: [4] },
      ],
      info: new Map(),
      save: true,
    });
  });

  test('routes are read', () => {
    expect(routesIn(params).map(({ isOutput }) => isOutput)).toEqual([false, true, true, true]);
    expect(routesIn(params)[2]).toMatchObject({
      index: 2,
      name: 'analog-output-headphones',
      description: 'Headphones',
      priority: 9900,
      available: Availability.no,
      profiles: [2, 1],
      devices: [4],
    });
    expect(routesIn(params)[2].info.get('port.type')).toBe('headphones');
    const [input, output] = activeRoutesIn(params);
    expect(input).toMatchObject({ name: 'analog-input', device: 0, profile: 1, save: false });
    expect(output).toMatchObject({ name: 'analog-output-speaker', device: 4 });
    expect(get.floats(output.props, PropKey.softVolumes)).toEqual([1, 1]);
  });

  test('what is listed is written back byte for byte', () => {
    const written = (list: ObjectPod[]) =>
      list.map((param) => Buffer.from(encodePod(param)).toString('base64'));
    expect(written(profilesIn(params).map(profileToPod))).toEqual(recorded.EnumProfile);
    expect(written(routesIn(params).map(routeToPod))).toEqual(recorded.EnumRoute);
  });
});

test('an active profile and route come back as they were written', () => {
  const common = {
    index: 3,
    name: 'a',
    description: 'A',
    priority: 7,
    available: Availability.no,
    save: true,
  };
  const info = new Map([['key', 'value']]);
  const classes = [{ mediaClass: 'Audio/Sink', count: 2, devices: [1, 5] }];
  const profile: ActiveProfile = { ...common, info, classes };
  const props = pod.object(ObjectType.Props, ParamId.Route, { [PropKey.mute]: pod.bool(true) });
  const route: ActiveRoute = {
    ...common,
    info,
    isOutput: true,
    profiles: [3],
    devices: [1, 5],
    device: 5,
    profile: 3,
    props,
  };
  expect(activeProfileIn(paramsOf(activeProfileToPod(profile)))).toEqual(profile);
  expect(activeRoutesIn(paramsOf(activeRouteToPod(route)))).toEqual([route]);
});

test('a choice holds only what was chosen', () => {
  expect(profileChoiceToPod({ index: 0 }).properties.map(({ key }) => key)).toEqual([ProfileKey.index]);
  for (const choice of [{ index: 0 }, { name: 'off', save: false }])
    expect(profileChoiceFromPod(sent(profileChoiceToPod(choice)))).toEqual(choice);
  const choice = { index: 0, device: 2, save: true };
  expect(routeChoiceFromPod(sent(routeChoiceToPod(choice)))).toEqual(choice);
  expect(routeChoiceFromPod(null)).toBeUndefined();
});

test('classes need neither their count nor their devices', () => {
  const param = pod.object(ObjectType.Profile, ParamId.EnumProfile, {
    [ProfileKey.index]: pod.int(1),
    [ProfileKey.classes]: pod.struct(pod.struct(pod.string('Audio/Sink'), pod.int(2)), pod.struct()),
  });
  expect(profilesIn(paramsOf(param))[0].classes).toEqual([
    { mediaClass: 'Audio/Sink', count: 2, devices: [] },
  ]);
});

test('a param without an index is left out, and fields of a wrong type count as missing', () => {
  const route = (id: number, values: pod.Values) => pod.object(ObjectType.Route, id, values);
  const odd = { [RouteKey.index]: pod.int(0), [RouteKey.name]: pod.int(1), [RouteKey.available]: pod.id(9) };
  const listed = paramsOf(
    route(ParamId.EnumRoute, { [RouteKey.index]: pod.string('0') }),
    route(ParamId.EnumRoute, odd),
  );
  expect(routesIn(listed)).toMatchObject([
    { index: 0, name: 'unknown', available: Availability.unknown, devices: [] },
  ]);
  expect(activeRoutesIn(paramsOf(route(ParamId.Route, odd)))).toEqual([]);
  expect(activeProfileIn(new Map())).toBeUndefined();
});
