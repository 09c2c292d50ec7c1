// A port for each device and direction. Verbs share the port of a device that they name alike.
// A modifier with a PCM has one too: without it, its node would start at full volume.
import { Availability, type Available, dictOf } from '@pipeloom/spa';
import type { CardPort, Mapping, PortPath } from '../layout/layout.js';
import type { Controls, Jack } from './controls.js';
import { parseNames } from './identifiers.js';
import { iconOf, typeOf } from './port-types.js';
import type { Selection } from './selection.js';
import type { Part, Stream, Verb } from './verbs.js';

export interface Ports {
  readonly ports: readonly CardPort[];
  /** As the card last read it. */
  readonly availabilityOf: (device: Part) => Available;
}

export function makePorts(
  verbs: readonly Verb[],
  mappings: ReadonlyMap<Stream, Mapping>,
  controls: Controls,
  selection: Selection,
): Ports {
  const devices = verbs.flatMap((verb) => [...verb.devices, ...verb.modifiers]);
  const jacks = new Map<string, Jack>();
  /** By the name of a device: those whose plugs cut it off. */
  const cutters = new Map<string, Set<string>>();
  for (const device of devices) {
    const jack = jacks.get(device.name) ?? controls.jackOf(device);
    if (jack) jacks.set(device.name, jack);
    for (const name of parseNames(device.value('JackHWMute') ?? ''))
      cutters.set(name, new Set(cutters.get(name)).add(device.name));
  }
  const read = (name: string): Available => {
    for (const cutter of cutters.get(name) ?? []) if (jacks.get(cutter)?.isPlugged()) return Availability.no;
    const isPlugged = jacks.get(name)?.isPlugged();
    return isPlugged === undefined ? Availability.unknown : isPlugged ? Availability.yes : Availability.no;
  };

  const known = new Map<string, Available>();
  const ports = new Map<string, CardPort & { paths: Map<Mapping, PortPath> }>();
  for (const device of devices) {
    for (const stream of device.streams) {
      const mapping = mappings.get(stream);
      if (!mapping) continue;
      const { captures, priority } = stream;
      const name = `[${captures ? 'In' : 'Out'}] ${device.name}`;
      const port = ports.get(name) ?? {
        name,
        description: device.description,
        captures,
        type: typeOf(device),
        priority,
        info: dictOf({
          'port.availability-group': jacks.get(device.name)?.name,
          'device.icon_name': iconOf(device, captures),
        }),
        eldDevice: !captures && controls.hasScreenAt(mapping.pcm) ? mapping.pcm : undefined,
        paths: new Map<Mapping, PortPath>(),
        availability(): Available {
          const available = read(device.name);
          known.set(device.name, available);
          return available;
        },
      };
      const levels = controls.levelsOf(device, stream, mapping);
      port.paths.set(mapping, {
        volumes: levels.volumes,
        switches: levels.switches,
        select: () => selection.select(mapping, device, levels),
        release: () => selection.release(mapping),
      });
      ports.set(name, port);
    }
  }
  return {
    ports: [...ports.values()],
    availabilityOf: ({ name }) => known.get(name) ?? Availability.unknown,
  };
}
