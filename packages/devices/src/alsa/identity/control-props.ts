// What a card says of itself and of its PCMs, under PipeWire's names.
import type { CardControl } from '@pipeloom/alsa-native';
import { type Dict, dictOf } from '@pipeloom/spa';

export function cardPropsOf(number: number, { identity }: Pick<CardControl, 'identity'>): Dict {
  const { id, driver, name, longName, mixerName, components } = identity;
  return withoutEmpty({
    'api.alsa.path': `hw:${number}`,
    'api.alsa.card.name': name,
    'api.alsa.card.longname': longName,
    'alsa.card': String(number),
    'alsa.card_name': name.trim(),
    'alsa.long_card_name': longName.trim(),
    'alsa.id': id,
    'alsa.driver_name': driver,
    'alsa.mixer_name': mixerName,
    'alsa.components': components,
    'device.nick': name,
    'device.string': String(number),
    'object.path': `alsa:acp:${id}`,
  });
}

/** Nothing for a mapping whose PCM is not known. */
export function pcmPropsOf(
  { pcms }: Pick<CardControl, 'pcms'>,
  mapping: { readonly pcm: number | undefined; readonly captures: boolean; readonly path: string },
): Dict {
  const pcm = pcms.find(({ device, captures }) => device === mapping.pcm && captures === mapping.captures);
  if (!pcm) return dictOf();
  const subdevice = /hw:[^,]*,[^,]*,(?:SUBDEV=)?(\d+)$/.exec(mapping.path)?.[1] ?? '0';
  return withoutEmpty({
    'alsa.device': String(pcm.device),
    'alsa.subdevice': subdevice,
    'alsa.subdevice_name': subdevice === '0' ? pcm.labels?.subdeviceName : undefined,
    'alsa.class': pcm.labels?.class,
    'alsa.subclass': pcm.labels?.subclass,
    'alsa.name': pcm.name.trim(),
    'alsa.id': pcm.id,
  });
}

function withoutEmpty(props: Record<string, string | undefined>): Dict {
  return new Map([...dictOf(props)].filter(([, value]) => value !== ''));
}
