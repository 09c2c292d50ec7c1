// Finds out all that a card can be.
import { codeOf } from '@pipeloom/sys-native';
import type { CardAccess, CardLayout, CardProfile, Mapping } from '../layout/layout.js';
import { USE_PROFILES } from './keys.js';
import { plainProfileOf, proAudioOf } from './raw-pcms.js';
import { type Source, SOURCES } from './sources.js';

export interface Survey {
  readonly source: Source | undefined;
  readonly layout: CardLayout;
  /** By index: `off`, those of the layout, and `pro-audio`. */
  readonly profiles: readonly CardProfile[];
  /** By `card.profile.device`. */
  readonly mappings: readonly Mapping[];
}

const OFF: CardProfile = { name: 'off', description: 'Off', priority: 0, mappings: [] };

/** A card that could not be looked at. */
export const NO_SURVEY: Survey = {
  source: undefined,
  layout: { profiles: [], ports: [] },
  profiles: [OFF],
  mappings: [],
};

/** Throws a `SystemError` if the card is to be tried again. */
export function surveyCard(card: CardAccess): Survey {
  const hasProfiles = USE_PROFILES.read(card.props) ?? true;
  const { source, layout } = hasProfiles ? askSources(card) : NO_SURVEY;
  try {
    const { profile, errors } = hasProfiles ? proAudioOf(card) : plainProfileOf(card);
    // Some PCMs never open by themselves. That holds up a card only if it has nothing else.
    const passing = errors.find((error) => ['EBUSY', 'EACCES', 'EPERM'].includes(codeOf(error) ?? ''));
    const hindrance = passing ?? (profile.mappings.length === 0 ? errors[0] : undefined);
    if (hindrance && layout.profiles.length === 0) throw hindrance as Error;
    const profiles = [OFF, ...layout.profiles, ...(profile.mappings.length > 0 ? [profile] : [])];
    return { source, layout, profiles, mappings: [...new Set(profiles.flatMap(({ mappings }) => mappings))] };
  } catch (error) {
    layout.close?.();
    throw error;
  }
}

function askSources(card: CardAccess): Pick<Survey, 'source' | 'layout'> {
  for (const source of SOURCES) {
    const layout = source.layoutOf(card);
    if (layout) return { source, layout };
  }
  return NO_SURVEY;
}
