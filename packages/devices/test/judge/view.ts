// What is compared: all that pactl shows of a card's profiles, ports and volumes, and the card's mixer.
import { keyOf, type MockCard } from '../mock-card/index.js';

interface ListedCard {
  readonly name: string;
  readonly active_profile: string;
  readonly profiles: Record<string, { description: string; priority: number; available: boolean }>;
  readonly ports: Record<
    string,
    {
      description: string;
      type: string;
      priority: number;
      availability: string;
      availability_group: string;
      profiles: string[];
      properties: Record<string, string>;
    }
  >;
}

interface ListedNode {
  readonly name: string;
  readonly channel_map: string;
  readonly mute: boolean;
  readonly volume: Record<string, { value_percent: string }>;
  readonly base_volume: { value_percent: string };
  readonly ports: { name: string }[];
  readonly active_port: string | null;
}

/** What `pactl -f json list` prints. */
export interface Listing {
  readonly cards: ListedCard[];
  readonly sinks: ListedNode[];
  readonly sources: ListedNode[];
}

export interface NodeView {
  readonly kind: 'sink' | 'source';
  readonly name: string;
  /** Such as `sink analog-stereo`. It is the same on both sides, which `name` is not. */
  readonly label: string;
  readonly channels: number;
  /** The active one last. */
  readonly ports: readonly string[];
}

export interface View {
  readonly card: string;
  readonly profiles: readonly string[];
  readonly nodes: readonly NodeView[];
  /** By names such as `port analog-output: priority` and `mixer Master Playback Volume`. */
  readonly facts: ReadonlyMap<string, string>;
}

export function viewOf({ cards: [card], sinks, sources }: Listing, mock: MockCard): View {
  if (!card) throw new Error('the card has gone');
  const facts = new Map([['active profile', card.active_profile]]);
  const note = (subject: string, values: Record<string, string | number | boolean | null | undefined>) => {
    for (const [key, value] of Object.entries(values))
      if (value !== undefined) facts.set(`${subject}: ${key}`, String(value));
  };
  for (const [name, { description, priority, available }] of Object.entries(card.profiles))
    note(`profile ${name}`, { description, priority, available });
  for (const [name, port] of Object.entries(card.ports)) {
    const {
      description,
      type,
      priority,
      availability,
      availability_group: group,
      profiles,
      properties,
    } = port;
    note(`port ${name}`, {
      description,
      type,
      priority,
      availability,
      group,
      profiles: profiles.sort().join(' '),
    });
    note(`port ${name}`, { screen: properties['device.product.name'], icon: properties['device.icon_name'] });
  }

  const nodes = (['sink', 'source'] as const).flatMap((kind) =>
    (kind === 'sink' ? sinks : sources)
      .filter(({ name }) => name.startsWith('alsa_') && !name.endsWith('.monitor'))
      .map((node): NodeView => {
        const label = `${kind} ${node.name.slice(node.name.lastIndexOf('.') + 1)}`;
        const volumes = Object.values(node.volume).map((each) => each.value_percent);
        const ports = node.ports.map(({ name }) => name).sort();
        note(label, { channels: node.channel_map, ports: ports.join(' '), port: node.active_port });
        note(label, {
          volume: volumes.join(' '),
          mute: node.mute,
          'base volume': node.base_volume.value_percent,
        });
        ports.sort((a, b) => Number(a === node.active_port) - Number(b === node.active_port));
        return { kind, name: node.name, label, channels: volumes.length, ports };
      }),
  );
  for (const control of mock.controls().filter((each) => each.interface !== 'pcm'))
    facts.set(
      `mixer ${keyOf(control)}`,
      control.values.map((value) => control.items[value] ?? value).join(' '),
    );
  nodes.sort((a, b) => a.label.localeCompare(b.label));
  return { card: card.name, profiles: Object.keys(card.profiles), nodes, facts };
}
