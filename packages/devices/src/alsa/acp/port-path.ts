// Sets the mixer for one port.
import { codeOf, messageOf } from '@pipeloom/sys-native';
import type { Mapping, PortPath } from '../layout/layout.js';
import type { Setting } from './fit-element.js';
import type { FittedPath } from './fit-path.js';
import type { Voice } from './rules.js';
import { feedsOf } from './volumes.js';

/** @param chosen the settings of the path's selectors */
export function portPathOf(
  path: FittedPath,
  chosen: readonly Setting[],
  mapping: Mapping,
  voice: Voice,
): PortPath {
  const all = [...path.settings, ...chosen].sort((a, b) => turnOf(a) - turnOf(b));
  return {
    volumes: path.sliders.map(({ volume, limit, masks }) => ({
      volume,
      limit: limit ?? volume.max,
      feeds: feedsOf(masks, mapping.positions),
    })),
    // Some capture switches choose the source. They follow `Capture` in a path, and must be set before it opens.
    switches: mapping.captures ? path.mutes.toReversed() : path.mutes,
    select(mayMove = () => true) {
      for (const setting of all) {
        try {
          if (setting.part !== 'volume' || mayMove(setting.control, setting.value)) apply(setting);
        } catch (error) {
          // A locked control should not cost the port, unless it would then record another microphone.
          if (codeOf(error) === undefined || (mapping.captures && setting.part !== 'volume')) throw error;
          voice.warn(`${path.rules.name}: ${messageOf(error)}`);
        }
      }
    },
  };
}

/** What shuts goes first, and what opens goes last. */
function turnOf({ part, control, value }: Setting): number {
  if (part === 'switch') return value ? 3 : 0;
  return part === 'volume' && value === control.min ? 1 : 2;
}

function apply({ part, control, value }: Setting): void {
  if (part === 'volume') control.write([value]);
  else if (part === 'switch') control.write(value);
  else control.write(value);
}
