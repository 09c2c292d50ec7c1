// Finds out all that a card can be.
import { CardControl, type Element } from '@pipeloom/alsa-native';
import type { CardAccess, CardLayout, CardProfile, Mapping } from '../layout/layout.js';
import { isPassing } from '../passing.js';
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
  /** The controls that programs have added. The hardware knows nothing of them. */
  readonly userElements: readonly Pick<Element, 'name' | 'index'>[];
}

const OFF: CardProfile = { name: 'off', description: 'Off', priority: 0, mappings: [] };

/** A card that could not be looked at. */
export const NO_SURVEY: Survey = {
  source: undefined,
  layout: { profiles: [], ports: [] },
  profiles: [OFF],
  mappings: [],
  userElements: [],
};

/** Throws a `SystemError` if the card is to be tried again. */
export function surveyCard(card: CardAccess): Survey {
  const hasProfiles = USE_PROFILES.read(card.props) ?? true;
  const { source, layout } = hasProfiles ? askSources(card) : NO_SURVEY;
  try {
    const { profile, errors } = hasProfiles ? proAudioOf(card) : plainProfileOf(card);
    // Some PCMs never open by themselves. That holds up a card only if it has nothing else.
    const passing = errors.find(isPassing);
    const hindrance = passing ?? (profile.mappings.length === 0 ? errors[0] : undefined);
    if (hindrance && layout.profiles.length === 0) throw hindrance as Error;
    const profiles = [OFF, ...layout.profiles, ...(profile.mappings.length > 0 ? [profile] : [])];
    const mappings = [...new Set(profiles.flatMap((each) => each.mappings))];
    return { source, layout, profiles, mappings, userElements: userElementsOf(card) };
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

/** The card's own list may be too old: the program that kept it busy may have added one. */
function userElementsOf({ number }: CardAccess): Element[] {
  const control = new CardControl(`hw:${number}`);
  control.close();
  return control.elements.filter(({ isUser }) => isUser);
}
