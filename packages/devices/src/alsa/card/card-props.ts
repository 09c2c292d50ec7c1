// The properties of a card and of its nodes that the card itself tells.
import type { CardControl } from '@pipeloom/alsa-native';
import { type Dict, dictOf } from '@pipeloom/spa';
import { cardPropsOf, pcmPropsOf } from '../identity/control-props.js';
import type { Mapping } from '../layout/layout.js';

type Card = { readonly number: number; readonly control: Pick<CardControl, 'identity' | 'pcms'> };

export function devicePropsOf(card: Card): Dict {
  return dictOf(cardPropsOf(card.number, card.control), {
    'media.class': 'Audio/Device',
    'device.api': 'alsa',
    'device.name': `alsa_card.${card.number}`,
    'device.description': card.control.identity.name,
  });
}

/** What the session manager needs to make the node of a mapping. */
export function nodePropsOf(card: Card, mapping: Mapping, routes: number): Dict {
  const { name, description, captures, path, positions } = mapping;
  const own = {
    'factory.name': `api.alsa.pcm.${captures ? 'source' : 'sink'}`,
    'media.class': captures ? 'Audio/Source' : 'Audio/Sink',
    'api.alsa.path': path,
    'api.alsa.pcm.card': card.number,
    'api.alsa.pcm.stream': captures ? 'capture' : 'playback',
    'audio.channels': positions.length,
    'audio.position': positions.join(),
    'device.class': 'sound',
    'device.profile.name': name,
    'device.profile.description': description,
    'device.routes': routes,
  };
  return dictOf(pcmPropsOf(card.control, mapping), own, mapping.props);
}
