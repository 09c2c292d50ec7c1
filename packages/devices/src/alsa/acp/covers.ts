// A path that can do nothing beyond another would be a second port for the same socket.
import type { SimpleId } from '@pipeloom/alsa-native';
import type { Selector, Setting, Slider } from './fit-element.js';
import type { FittedPath, Jack } from './fit-path.js';
import { labelOf } from './rules.js';

/** Whether `wide` senses all that `narrow` senses, and can put the mixer into every state that `narrow` can. */
export function covers(wide: FittedPath, narrow: FittedPath): boolean {
  return (
    narrow.jacks.every((jack) => wide.jacks.some((other) => isSameJack(jack, other))) &&
    narrow.mutes.every((mute) => wide.mutes.some((other) => isSame(mute, other))) &&
    narrow.sliders.every((slider) => wide.sliders.some((other) => spans(other, slider))) &&
    narrow.selectors.every((selector) => wide.selectors.some((other) => offersAll(other, selector))) &&
    narrow.settings.every((setting) => reaches(wide, setting))
  );
}

function isSame(a: SimpleId, b: SimpleId): boolean {
  return labelOf(a) === labelOf(b);
}

function isSameJack(a: Jack, b: Jack): boolean {
  return a.label === b.label && a.plugged === b.plugged && a.unplugged === b.unplugged;
}

function isSameSetting(a: Setting, b: Setting): boolean {
  return a.part === b.part && isSame(a.control, b.control) && a.value === b.value;
}

/** A slider without a limit gives way to one that has one, or else it would be a port that gets round the limit. */
function spans(wide: Slider, narrow: Slider): boolean {
  return (
    isSame(wide.volume, narrow.volume) &&
    wide.masks.join(' ') === narrow.masks.join(' ') &&
    (narrow.limit ?? -Infinity) <= (wide.limit ?? Infinity)
  );
}

function offers({ options }: Selector, wanted: Setting): boolean {
  return options.some(({ setting }) => isSameSetting(setting, wanted));
}

function offersAll(wide: Selector, narrow: Selector): boolean {
  return wide.label === narrow.label && narrow.options.every(({ setting }) => offers(wide, setting));
}

function reaches(path: FittedPath, wanted: Setting): boolean {
  if (path.settings.some((setting) => isSameSetting(setting, wanted))) return true;
  if (wanted.part === 'volume')
    return path.sliders.some(
      ({ volume, limit }) => isSame(volume, wanted.control) && wanted.value <= (limit ?? Infinity),
    );
  return (
    path.mutes.some((mute) => isSame(mute, wanted.control)) ||
    path.selectors.some((each) => offers(each, wanted))
  );
}
