// A card's profiles, routes and nodes, as the rest of the system sees them.
import { Availability, type Available, dictOf, type ProfileClass } from '@pipeloom/spa';
import type { DeviceState } from '../../seam/device.js';
import { type CardProfile, type Mapping, nodePropsOf } from './profiles.js';
import type { RouteLevel } from './route-level.js';
import type { CardRoute } from './routes.js';

export interface CardFacts {
  readonly number: number;
  readonly profiles: readonly CardProfile[];
  /** An index of `profiles`. */
  readonly active: number;
  readonly routes: readonly CardRoute[];
  /** For each of `routes`. */
  readonly jacks: readonly Available[];
  readonly levels: ReadonlyMap<Mapping, RouteLevel>;
}

export function stateOf({ number, profiles, active, routes, jacks, levels }: CardFacts): DeviceState {
  const jacksOf = (mapping: Mapping): Available[] =>
    jacks.filter((_, at) => routes[at]?.mappings.includes(mapping));
  const isUnplugged = (mapping: Mapping): boolean =>
    jacksOf(mapping).length > 0 && jacksOf(mapping).every((jack) => jack === Availability.no);
  return {
    profiles: profiles.map(({ name, description, priority, mappings }, index) => ({
      index,
      name,
      description,
      priority,
      available: mappings.some(isUnplugged) ? Availability.no : Availability.yes,
      classes: classesOf(mappings),
    })),
    profile: active,
    routes: routes.map(({ name, description, priority, type, mappings }, index) => ({
      index,
      isOutput: !mappings[0]?.captures,
      name,
      description,
      priority,
      available: jacks[index] ?? Availability.unknown,
      info: dictOf({ 'port.type': type }),
      profiles: profiles.flatMap((profile, at) =>
        profile.mappings.some((each) => mappings.includes(each)) ? at : [],
      ),
      devices: mappings.map(({ device }) => device),
    })),
    nodes: (profiles[active]?.mappings ?? []).map((mapping) => {
      const level = levels.get(mapping);
      return {
        device: mapping.device,
        props: nodePropsOf(number, mapping, jacksOf(mapping).length),
        route: level && { index: routes.indexOf(level.route), levels: level.values(), save: level.save },
      };
    }),
  };
}

function classesOf(mappings: readonly Mapping[]): ProfileClass[] {
  return [true, false].flatMap((captures) => {
    const devices = mappings.filter((mapping) => mapping.captures === captures).map(({ device }) => device);
    const mediaClass = captures ? 'Audio/Source' : 'Audio/Sink';
    return devices.length > 0 ? { mediaClass, count: devices.length, devices } : [];
  });
}
