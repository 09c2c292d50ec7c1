// The little notations in the values of a UCM file.
import type { SimpleId } from '@pipeloom/alsa-native';

/** `Headphone`, `PCM,1` or `'Line Out',1`. */
export function parseElement(text: string): SimpleId {
  const [, name = text, index = '0'] = /^(.*?)\s*,\s*(\d*)\s*$/.exec(text) ?? [];
  return { name: unquote(name), index: Number(index) };
}

/** A control's bare name, which may hold commas, or fields such as `name='Mic Jack',index=1`. */
export function parseControl(text: string): SimpleId {
  if (!/^\s*(name|iface|index|device|subdevice)=/i.test(text)) return { name: text, index: 0 };
  const fields = new Map(
    [...text.matchAll(/(\w+)=('[^']*'|"[^"]*"|[^,]*)/g)].map(([, key = '', value = '']) => [
      key.toLowerCase(),
      unquote(value),
    ]),
  );
  return { name: fields.get('name') ?? '', index: Number(fields.get('index') ?? 0) };
}

/** The simple element that a volume or switch control is a part of. */
export function elementOfControl(text: string): SimpleId {
  const { name, index } = parseControl(text);
  return { name: name.replace(/ (Playback |Capture )?(Volume|Switch)$/, ''), index };
}

/** `Speaker 'Dock Headphone'`. */
export function parseNames(text: string): string[] {
  return (text.match(/'[^']*'|"[^"]*"|\S+/g) ?? []).map(unquote);
}

export interface HardwareName {
  /** Its id or its number. */
  readonly card: string;
  readonly device: number;
  readonly subdevice: string | undefined;
}

/** `hw:PCH`, `hw:PCH,3,0` or `hw:CARD=PCH,DEV=3`. Undefined for a name that leads through a plugin. */
export function parseHardware(name: string): HardwareName | undefined {
  const [, card, device = '0', subdevice] =
    /^hw:(?:CARD=)?([^,=]+)(?:,(?:DEV=)?(\d+))?(?:,(?:SUBDEV=)?(\d+))?$/.exec(name) ?? [];
  return card === undefined ? undefined : { card, device: Number(device), subdevice };
}

/** The first argument of a PCM's name, as in `hw:PCH,3` or `line_out:CARD=PCH`. */
export function cardOfName(name: string): string | undefined {
  return /^[^:]+:(?:CARD=)?([^,=]+)(,|$)/.exec(name)?.[1];
}

function unquote(text: string): string {
  return text.trim().replace(/^(['"])(.*)\1$/, '$2');
}
