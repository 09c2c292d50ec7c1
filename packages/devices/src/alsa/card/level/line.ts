import type { CardPort, Mapping, PortPath } from '../../layout/layout.js';
import type { Fader, Levels } from './fader.js';
import type { PathControls } from './path-controls.js';
import type { PortSettings } from './port-settings.js';

/** One node of the active profile, with the port that it is to use. */
export interface Line {
  readonly mapping: Mapping;
  readonly port: CardPort;
  readonly path: PortPath;
  readonly settings: PortSettings;
  readonly controls: PathControls;
  /** Until someone has named the port it is only a guess, and the mixer is not touched for it. */
  isChosen: boolean;
  /** Whether the user has chosen the port or its levels. */
  save: boolean;
  /** The node is silent without one. */
  fader: Fader | undefined;
}

export function levelsOf({ settings, mapping }: Line): Levels {
  return settings.levelsFor(mapping.positions);
}

export function awaitsLevels({ isChosen, settings }: Line): boolean {
  return !isChosen || !settings.hasLevels;
}
