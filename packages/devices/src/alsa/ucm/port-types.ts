// What kind of thing a device is, which UCM says only by the start of its name.
import type { Part } from './verbs.js';

const TYPES = [
  'Speaker',
  'Line',
  'Mic',
  'Headphones',
  'Headset',
  'Handset',
  'Bluetooth',
  'Earpiece',
  'SPDIF',
  'HDMI',
];
const OUTPUT_ICONS: Partial<Record<string, string>> = {
  headphones: 'audio-headphones',
  hdmi: 'video-display',
};

/** Its `port.type`. */
export function typeOf({ name }: Part): string {
  const word = name.replace(/[^A-Za-z].*/, '');
  return TYPES.includes(word) ? word.toLowerCase() : 'unknown';
}

export function iconOf(device: Part, captures: boolean): string {
  const type = typeOf(device);
  if (captures) return type === 'headset' ? 'audio-headset' : 'audio-input-microphone';
  return OUTPUT_ICONS[type] ?? 'audio-speakers';
}
