// What a daemon would make of a card. No profile is entered and no port selected, so the mixer stays as it is.
import { CardControl, Mixer } from '@pipeloom/alsa-native';
import { applyRules, loadConfig } from '@pipeloom/context';
import { type Dict, dictOf } from '@pipeloom/spa';
import { Guard, messageOf } from '@pipeloom/sys-native';
import { alsa } from '../backend.js';
import { stateOf } from '../card/card-state.js';
import { screenAt } from '../card/eld.js';
import { PortSettings } from '../card/level/port-settings.js';
import { surveyCard } from '../card/survey.js';
import { CardFinder } from '../identity/card-finder.js';
import type { CardAccess } from '../layout/layout.js';
import type { CardOffer } from './inspect.js';

/** Whatever goes wrong is one of the reasons: a report is most needed where our own code fails. */
export function offerOf(root: string, number: number): CardOffer {
  const reasons = new Set<string>();
  const explain = (reason: string): void => void reasons.add(reason);
  const mixers = new Map<string, Mixer>();
  const mixer = (name: string): Mixer => {
    const found = mixers.get(name) ?? new Mixer(name);
    mixers.set(name, found);
    return found;
  };
  let control: CardControl | undefined;
  try {
    control = new CardControl(`hw:${number}`);
    const offer = survey({ number, control, mixer, explain, props: propsOf(root, number, explain) });
    return { ...offer, reasons: [...reasons] };
  } catch (error) {
    return { source: undefined, reasons: [...reasons.add(messageOf(error))], profiles: [], routes: [] };
  } finally {
    for (const each of [...mixers.values(), control]) each?.close();
  }
}

function survey(card: CardAccess): Omit<CardOffer, 'reasons'> {
  const found = surveyCard(card);
  try {
    const sockets = new Map(
      found.layout.ports.map((port) => [
        port,
        { available: port.availability(), screen: screenAt(card.control, port.eldDevice) },
      ]),
    );
    const idle = { active: 0, isEntered: false, lines: [], settingsOf: () => new PortSettings(1) };
    const { profiles, routes } = stateOf({ card, survey: found, sockets, ...idle });
    return { source: found.source?.name, profiles, routes };
  } finally {
    found.layout.close?.();
  }
}

/** After the user's rules. */
function propsOf(root: string, number: number, explain: (reason: string) => void): Dict {
  const guard = new Guard((error) => explain(error.message));
  const [found] = new CardFinder(root, guard, () => undefined).find([number]);
  guard.close();
  if (!found) explain('the session manager does not list this card');
  const name = `alsa_card.${(found?.name ?? String(number)).replace(/[^\w.-]/g, '_')}`;
  const rules = alsa.sections.rules.read(loadConfig('wireplumber.conf'));
  return applyRules(rules, dictOf(found?.props, { 'device.name': name }));
}
