// A card's layout from its UCM files.
import { UcmError } from '@pipeloom/alsa-native';
import { logger } from '@pipeloom/context';
import { Availability } from '@pipeloom/spa';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import type { CardAccess, CardLayout, LayoutSource } from '../layout/layout.js';
import { CardFiles } from './card-files.js';
import { Controls } from './controls.js';
import { USE_UCM } from './keys.js';
import { probeMappings } from './mappings.js';
import { makePorts } from './ports.js';
import { profilesOf } from './profiles.js';
import { EnabledRecord } from './record.js';
import { Selection } from './selection.js';
import { Sequencer } from './sequencer.js';
import { readVerbs } from './verbs.js';

const log = logger('spa.alsa');

/** It runs no sequence before `enter`. */
export const ucmLayout: LayoutSource = (card) => {
  if (USE_UCM.read(card.props) === false)
    return void card.explain(`UCM is not used, as ${USE_UCM.name} is false`);
  const files = openFiles(card);
  if (!files) return undefined;
  const controls = new Controls(card, files);
  let layout: CardLayout | undefined;
  try {
    return (layout = layoutOf(card, files, controls));
  } finally {
    if (!layout) {
      controls.close();
      files.close();
    }
  }
};

function openFiles(card: CardAccess): CardFiles | undefined {
  try {
    return new CardFiles(String(card.number));
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    if (!(error instanceof UcmError)) card.explain(`UCM is not used: ${messageOf(error)}`);
    else if (isBroken(error)) complain(card, `${messageOf(error)}; it is used without UCM`);
    else card.explain(`the card has no UCM files: ${error.complaints[0] ?? error.message}`);
    return undefined;
  }
}

/** Files decline a card with ENXIO. ENOENT is no file for it, unless alsa-lib has stumbled over one that a file names. */
function isBroken({ code, complaints }: UcmError): boolean {
  if (code === 'ENXIO') return false;
  return (
    code !== 'ENOENT' || complaints.some((each) => !/failed to import|top-level configuration/.test(each))
  );
}

function layoutOf(card: CardAccess, files: CardFiles, controls: Controls): CardLayout | undefined {
  if (/^(true|1)$/i.test(files.value('=Linked') ?? '')) {
    card.explain("the card has no profiles of its own, as another card's UCM files use it");
    return { profiles: [], ports: [], close: () => files.close() };
  }
  const said = new Set<string>();
  const reading = {
    files,
    complain(problem: string): void {
      if (!said.has(problem)) complain(card, problem);
      said.add(problem);
    },
  };
  const verbs = withSplits(card, (splits) => readVerbs(reading, splits));
  const mappings = probeMappings(reading, card.number, verbs);
  const source = files.value('_file') ?? 'its UCM files';
  if (mappings.size === 0) return void card.explain(`${source} has no device that the card can use`);
  card.explain(`profiles and ports come from the UCM file ${source}`);
  if (card.props.has('device.profile-set'))
    complain(
      card,
      `device.profile-set has no effect on a card with UCM files, unless ${USE_UCM.name} is false`,
    );

  const { id, longName } = card.control.identity;
  const record = new EnabledRecord(card.number, `${id} ${longName}`);
  let isPluggedIn = true;
  const sequencer = new Sequencer(
    files.manager,
    verbs,
    record,
    (problem) => isPluggedIn && reading.complain(problem),
  );
  const selection = new Selection(sequencer, controls);
  const { ports, availabilityOf } = makePorts(verbs, mappings, controls, selection);
  const hasJacks = ports.some((port) => port.availability() !== Availability.unknown);
  const profiles = verbs.flatMap((verb) =>
    profilesOf(verb, {
      mappings,
      availabilityOf,
      hasJacks,
      hasFailed: (each) => sequencer.hasFailed(each),
      explain: (reason) => card.explain(reason),
    }),
  );
  profiles.sort((one, other) => other.priority - one.priority);
  // On a DSP, PCMs lead nowhere until a verb is set.
  const [proVerb] = verbs.toSorted((one, other) => other.priority - one.priority);
  return {
    profiles,
    ports,
    enter(wanted) {
      const profile = profiles.find((each) => each === wanted);
      selection.enter(wanted === 'pro-audio' ? proVerb : profile?.verb);
    },
    close() {
      isPluggedIn = card.control.drainEvents();
      sequencer.close();
      controls.close();
      files.close();
    },
  };
}

/** `read` gets none from an alsa-lib before 1.2.7, which cannot show them. */
function withSplits<Result>({ number }: CardAccess, read: (splits: CardFiles | undefined) => Result): Result {
  let splits: CardFiles | undefined;
  try {
    splits = new CardFiles(String(number), true);
  } catch (error) {
    if (!(error instanceof UcmError)) throw error;
  }
  try {
    return read(splits);
  } finally {
    splits?.close();
  }
}

function complain(card: CardAccess, problem: string): void {
  card.explain(problem);
  log.warn(`hw:${card.number}: ${problem}`);
}
