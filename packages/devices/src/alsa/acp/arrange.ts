// From rules and a card to a layout. All that touches the card comes in through `Hardware`.
import type { CardControl } from '@pipeloom/alsa-native';
import type { Environment } from '@pipeloom/context';
import type { CardLayout } from '../layout/layout.js';
import { hiddenMappings } from './built-in/hidden-pcms.js';
import type { Controls } from './fit-element.js';
import type { FindJack } from './fit-path.js';
import type { Pcms } from './mappings.js';
import { findPorts } from './ports.js';
import { findProfiles } from './profiles.js';
import { DEFAULT_SET, RuleBook } from './rule-book.js';
import type { Voice } from './rules.js';

export interface Hardware {
  readonly number: number;
  readonly control: Pick<CardControl, 'pcms' | 'elements' | 'read'>;
  readonly controls: Controls;
  readonly pcms: Pcms;
  readonly isUsb?: boolean;
}

/** @param setName the file that `device.profile-set` names */
export function arrange(
  hardware: Hardware,
  setName: string | undefined,
  env: Environment,
  voice: Voice,
): CardLayout {
  const { number, control, controls, pcms, isUsb = false } = hardware;
  const book = new RuleBook(env, voice);
  const named = setName && setName !== DEFAULT_SET ? book.namedSet(setName) : undefined;
  const set = named ?? book.defaultSet();
  const profiles = findProfiles({
    card: number,
    set,
    pcms,
    voice,
    // Whoever names a set wants its profiles and no others.
    more: (reached) => (named ? [] : hiddenMappings(control, reached)),
  });
  if (named && profiles.length === 0) voice.warn(`no profile of ${setName ?? ''} works on this card`);

  const findJack: FindJack = ({ name, index }) => {
    const jack = control.elements.find(
      (each) =>
        each.interface === 'card' && each.type === 'boolean' && each.name === name && each.index === index,
    );
    if (!jack) return undefined;
    // A failure here has the card tried again. Later it would end the card.
    control.read(jack);
    return () => Boolean(control.read(jack)[0]);
  };
  const mappings = [...new Set(profiles.flatMap((profile) => profile.mappings))];
  const ports = findPorts(mappings, {
    controls,
    // USB has the centre before the rear pair, and only for the speakers that the device has.
    hasOwnOrder: isUsb,
    fixes: set.fixes,
    voice,
    findJack,
    rulesOf: (path) => book.path(path),
  });
  return { profiles: profiles.toSorted((a, b) => b.priority - a.priority), ports };
}
