// What a report holds. The tests read `identity`, `parents`, `pcms` and `controls` back, so those are a stored format.
import { readFileSync } from 'node:fs';
import { machine, release } from 'node:os';
import type { CardOffer, ControlFacts, Hardware, InspectedCard } from '@pipeloom/devices';
import { type ActiveRoute, Availability, type Available, get, PropKey } from '@pipeloom/spa';
import { version } from '../../cli/command-line.js';
import { anonymizer } from './anonymize.js';
import type { ServedCard, Server } from './server.js';
import { Line, type Tree } from './text.js';

const FORMAT = 1;

type Hide = (text: string) => string;

export function contentOf(
  { alsaLib, machine: computer, cards }: Hardware,
  server: Server,
): Record<string, Tree> {
  const names = new Map([...server.cards].map(([number, { name }]) => [number, name]));
  const hide = anonymizer(
    cards.flatMap(({ serials }) => serials),
    names,
  );
  return {
    format: FORMAT,
    versions: {
      pipeloom: version,
      node: process.versions.node,
      'alsa-lib': hide(alsaLib),
      kernel: `${release()} ${machine()}`,
      system: systemName(),
    },
    machine: new Line(computer),
    server: hide(server.state),
    choices: server.choices.map(hide),
    cards: cards.map((card) => cardOf(card, server.cards.get(card.number), hide)),
  };
}

function cardOf(card: InspectedCard, served: ServedCard | undefined, hide: Hide): Tree {
  const { identity, parents, pcms, controls } = card.facts;
  return {
    number: card.number,
    identity: { ...identity, name: hide(identity.name), longName: hide(identity.longName) },
    problems: card.problems.map(hide),
    // A card that the server has is not probed, as its PCMs may be busy.
    device: served ? hide(served.name) : 'none; the profiles and ports are those that it would get',
    active: served && { profile: served.activeProfile, ports: served.activeRoutes.map(activePortOf) },
    ...offerOf(served ?? card.offer(), hide),
    parents: parents.map((parent) => new Line({ ...parent })),
    pcms: pcms.map(({ channelMaps, ...pcm }) => ({
      ...pcm,
      formats: new Line(pcm.formats),
      channelMaps: channelMaps.map((map) => new Line({ ...map })),
    })),
    controls: controls.map(controlOf),
  };
}

function offerOf({ source, reasons, profiles, routes }: CardOffer, hide: Hide): Record<string, Tree> {
  return {
    source,
    profiles: profiles.map(
      ({ name, description, priority, available }) =>
        new Line({ name, description, priority, available: wordFor(available) }),
    ),
    ports: routes.map(({ name, description, priority, available, info }) => {
      const [type, screen] = [info.get('port.type'), info.get('device.product.name')];
      return new Line({ name, description, type, priority, available: wordFor(available), screen });
    }),
    reasons: reasons.map(hide),
  };
}

function activePortOf({ name, props, save, awaitsLevels }: ActiveRoute): Tree {
  const percent = (key: number): number[] | undefined =>
    get.floats(props, key)?.map((gain) => Math.round(100 * Math.cbrt(gain)));
  return new Line({
    name,
    percent: percent(PropKey.channelVolumes),
    percentInSoftware: percent(PropKey.softVolumes),
    isMuted: get.bool(props, PropKey.mute),
    isSaved: save,
    awaitsLevels,
  });
}

function controlOf(control: ControlFacts): Tree {
  const { name, type, min, max, items, tlv, values } = control;
  const unless = <Value>(value: Value, usual: Value): Value | undefined =>
    value === usual ? undefined : value;
  const line = {
    name,
    interface: unless(control.interface, 'mixer'),
    device: unless(control.device, 0),
    subdevice: unless(control.subdevice, 0),
    index: unless(control.index, 0),
    type,
    values,
    min: unless(min, 0),
    max: unless(max, 1),
    items: items.length > 0 ? items : undefined,
    tlv,
    isReadable: unless(control.isReadable, true),
    isWritable: unless(control.isWritable, true),
    isUser: unless(control.isUser, false),
  };
  return new Line(line, control.remark);
}

function wordFor(available: Available): string {
  return available === Availability.unknown ? 'unknown' : available === Availability.yes ? 'yes' : 'no';
}

function systemName(): string | undefined {
  try {
    return /^PRETTY_NAME="?([^"\n]*)/m.exec(readFileSync('/etc/os-release', 'utf8'))?.[1];
  } catch {
    return undefined;
  }
}
