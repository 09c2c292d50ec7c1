// Who knows what a card can be. Like the rest of this folder, they are loaded with the first card.
import { acpLayout } from '../acp/acp-layout.js';
import type { LayoutSource } from '../layout/layout.js';
import { ucmLayout } from '../ucm/ucm-layout.js';
import { withLineOutSwitch } from './line-out.js';

export interface Source {
  /** For the log and for `pipeloom report`. */
  readonly name: string;
  readonly layoutOf: LayoutSource;
  /** Whether its ports need `select` to sound at all, so that `api.alsa.disable-mixer-path` cannot apply. */
  readonly needsSelect: boolean;
}

const pathLayout: LayoutSource = (card) => {
  const layout = acpLayout(card);
  return layout && withLineOutSwitch(layout, card);
};

/** The first that has a layout for a card decides. */
export const SOURCES: readonly Source[] = [
  { name: 'ucm', layoutOf: ucmLayout, needsSelect: true },
  { name: 'paths', layoutOf: pathLayout, needsSelect: false },
];
