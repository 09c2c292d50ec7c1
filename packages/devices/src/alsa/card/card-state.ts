// A card's profiles, routes and nodes, as the rest of the system sees them.
import {
  Availability,
  type Available,
  dictOf,
  ObjectType,
  ParamId,
  pod,
  type ProfileClass,
  type Route,
} from '@pipeloom/spa';
import type { DeviceState, WantedNode } from '../../seam/device.js';
import type { CardAccess, CardPort, CardProfile, Mapping } from '../layout/layout.js';
import { nodePropsOf } from './card-props.js';
import type { Screen } from './eld.js';
import type { Line } from './level/line.js';
import type { PortSettings } from './level/port-settings.js';
import { isDigital, routeInUse } from './route-in-use.js';
import type { Survey } from './survey.js';

/** What is plugged into a port. */
export interface Socket {
  readonly available: Available;
  readonly screen: Screen | undefined;
}

export interface CardFacts {
  readonly card: Pick<CardAccess, 'number' | 'control'>;
  readonly survey: Survey;
  /** An index of the survey's profiles. */
  readonly active: number;
  /** Whether the hardware is in that profile by now. */
  readonly isEntered: boolean;
  readonly sockets: ReadonlyMap<CardPort, Socket>;
  readonly lines: readonly Line[];
  readonly settingsOf: (port: CardPort) => PortSettings;
}

export function stateOf(facts: CardFacts): DeviceState {
  const { survey, active, sockets } = facts;
  return {
    profiles: survey.profiles.map((profile, index) => ({
      index,
      name: profile.name,
      description: profile.description,
      priority: profile.priority,
      available:
        index === 0 ? Availability.yes : (profile.availability?.() ?? availabilityOf(profile, sockets)),
      classes: classesOf(profile.mappings, survey),
    })),
    profile: active,
    routes: survey.layout.ports.map((port, index) => routeOf(port, index, facts)),
    nodes: (survey.profiles[active]?.mappings ?? []).map((mapping) => nodeOf(mapping, facts)),
  };
}

/**
 * A profile is unusable if all of its outputs are empty, or all of its inputs. Without ports, or on a card that
 * senses nothing, that is unknown.
 */
function availabilityOf({ mappings }: CardProfile, sockets: CardFacts['sockets']): Available {
  const all = [...sockets];
  if (all.every(([, { available }]) => available === Availability.unknown)) return Availability.unknown;
  const own = all.filter(([{ paths }]) => mappings.some((mapping) => paths.has(mapping)));
  const [outputs, inputs] = [false, true].map((captures) => {
    const side = own.filter(([port]) => port.captures === captures);
    return side.length > 0 ? side.some(([, { available }]) => available !== Availability.no) : undefined;
  });
  if (outputs === undefined && inputs === undefined) return Availability.unknown;
  // Where no microphone is plugged in at all, that is no reason to prefer one profile to another.
  const hasInput = all.some(([{ captures }, { available }]) => captures && available !== Availability.no);
  const isUsable = outputs === undefined ? inputs : outputs && (inputs !== false || !hasInput);
  return isUsable ? Availability.yes : Availability.no;
}

function classesOf(mappings: readonly Mapping[], survey: Survey): ProfileClass[] {
  return [true, false].flatMap((captures) => {
    const devices = mappings
      .filter((each) => each.captures === captures)
      .map((each) => survey.mappings.indexOf(each));
    const mediaClass = captures ? 'Audio/Source' : 'Audio/Sink';
    return devices.length > 0 ? { mediaClass, count: devices.length, devices } : [];
  });
}

function routeOf(port: CardPort, index: number, { survey, sockets, lines, settingsOf }: CardFacts): Route {
  const { name, description, priority, captures, paths } = port;
  const { available = Availability.unknown, screen } = sockets.get(port) ?? {};
  const isInUse = lines.some((line) => line.port === port);
  return {
    index,
    isOutput: !captures,
    name,
    description,
    priority,
    available,
    info: dictOf({ 'port.type': port.type }, port.info, {
      'card.profile.port': index,
      'device.product.name': screen?.name,
      'iec958.codecs.detected': codecsOf(screen),
    }),
    profiles: survey.profiles.flatMap(({ mappings }, at) =>
      mappings.some((each) => paths.has(each)) ? at : [],
    ),
    devices: survey.mappings.flatMap((mapping, at) => (paths.has(mapping) ? at : [])),
    props: pod.object(ObjectType.Props, ParamId.EnumRoute, settingsOf(port).values(isInUse)),
  };
}

function nodeOf(mapping: Mapping, { card, survey, sockets, lines, isEntered }: CardFacts): WantedNode {
  const { ports } = survey.layout;
  const line = lines.find((each) => each.mapping === mapping);
  const screen = line && sockets.get(line.port)?.screen;
  const props = nodePropsOf(card, mapping, ports.filter(({ paths }) => paths.has(mapping)).length);
  // The PCM's own name is of no use: some drivers put there the name of the screen that was plugged in at the time.
  const nick = line?.port.eldDevice === undefined ? undefined : (screen?.name ?? line.port.description);
  return {
    device: survey.mappings.indexOf(mapping),
    props: dictOf(props, {
      'node.nick': nick,
      'iec958.codecs': isDigital(mapping) ? codecsOf(screen) : undefined,
    }),
    isHeldBack: !isEntered,
    route: line && routeInUse(line, ports.indexOf(line.port), screen),
  };
}

function codecsOf(screen: Screen | undefined): string | undefined {
  return screen?.codecs.length ? JSON.stringify(screen.codecs) : undefined;
}
