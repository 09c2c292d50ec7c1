// The profiles that need no knowledge of a card: each PCM becomes a node, with no ports and no mixer.
import { type CardPcm, Pcm } from '@pipeloom/alsa-native';
import { auxPositions, dictOf, MAX_CHANNELS } from '@pipeloom/spa';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import { alsaPositions } from '../formats.js';
import type { CardAccess, CardProfile, Mapping } from '../layout/layout.js';
import { PRO_CHANNELS, PROBE_RATE } from './keys.js';

export interface RawProfile {
  readonly profile: CardProfile;
  /** Why PCMs are missing from it. */
  readonly errors: readonly unknown[];
}

export function proAudioOf(card: CardAccess): RawProfile {
  const first = card.control.pcms[0]?.device;
  const { mappings, errors } = mapPcms(card, ({ device, captures }, channels) => ({
    name: `pro-${captures ? 'input' : 'output'}-${device}`,
    description: device === first ? 'Pro' : `Pro ${device}`,
    positions: auxPositions(channels),
    props: dictOf({ 'device.profile.pro': true }),
  }));
  return { profile: { name: 'pro-audio', description: 'Pro Audio', priority: 1, mappings }, errors };
}

/** All that a card has under `api.alsa.use-acp = false`. */
export function plainProfileOf(card: CardAccess): RawProfile {
  const { mappings, errors } = mapPcms(card, ({ device, captures, id, name }, channels) => ({
    name: `${captures ? 'capture' : 'playback'}.${device}.0`,
    description: device === 0 ? '' : `(${name || id || device})`,
    positions: alsaPositions(channels),
    props: dictOf({
      'api.alsa.pcm.device': device,
      'api.alsa.pcm.subdevice': 0,
      'api.alsa.pcm.id': id,
      'api.alsa.pcm.name': name,
    }),
  }));
  return { profile: { name: 'on', description: 'On', priority: 1, mappings }, errors };
}

type Naming = (
  pcm: CardPcm,
  channels: number,
) => Pick<Mapping, 'name' | 'description' | 'positions' | 'props'>;

function mapPcms(card: CardAccess, name: Naming): { mappings: Mapping[]; errors: unknown[] } {
  const errors: unknown[] = [];
  const mappings = card.control.pcms.flatMap((pcm): Mapping | [] => {
    const { device, captures } = pcm;
    const path = `hw:${card.number},${device}`;
    try {
      const channels = channelsOf(card, path, captures);
      if (channels) return { ...name(pcm, channels), captures, path, priority: 0, pcm: device };
      card.explain(`${path} has no interleaved format`);
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      card.explain(messageOf(error));
      errors.push(error);
    }
    return [];
  });
  return { mappings, errors };
}

/** The count that is nearest to the wish, at the rate for probing if the PCM has that. */
function channelsOf({ props }: CardAccess, path: string, captures: boolean): number | undefined {
  const [wish, rate] = [PRO_CHANNELS.read(props) ?? MAX_CHANNELS, PROBE_RATE.read(props) ?? 48_000];
  const counts = Array.from({ length: MAX_CHANNELS }, (_, at) => at + 1).sort(
    (a, b) => Math.abs(a - wish) - Math.abs(b - wish) || b - a,
  );
  const pcm = new Pcm(path, captures);
  try {
    const shape = pcm.supports({ rate }) ? { rate } : {};
    return counts.find((channels) => pcm.supports({ ...shape, channels }));
  } finally {
    pcm.close();
  }
}
