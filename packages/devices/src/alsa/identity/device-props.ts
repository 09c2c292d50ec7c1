// The properties of a card's device before rules, as PipeWire's udev monitor and WirePlumber give them.
import { type Dict, dictOf } from '@pipeloom/spa';
import type { CardFacts } from './facts.js';
import { linkedName, type SysfsCard } from './sysfs.js';

/** By form factor. */
const ICONS = new Map([
  ['hands-free', 'audio-handsfree'],
  ['handset', 'phone'],
  ['headphone', 'audio-headphones'],
  ['headset', 'audio-headset'],
  ['microphone', 'audio-input-microphone'],
  ['portable', 'multimedia-player'],
  ['speaker', 'audio-speakers'],
  ['tv', 'video-display'],
  ['webcam', 'camera-web'],
]);

/** @param own what the card says of itself */
export function devicePropsOf(card: SysfsCard, facts: CardFacts, own: Dict): Dict {
  const { bus, formFactor, product } = facts;
  const name = own.get('api.alsa.card.name');
  // snd-aloop is a platform device, and so would pass for built in.
  const description = name === 'Loopback' ? name : formFactor === 'internal' ? 'Built-in Audio' : product;
  return dictOf(own, {
    'factory.name': 'api.alsa.acp.device',
    'media.class': 'Audio/Device',
    'alsa.driver_name': linkedName(card.folder, 'device/driver/module'),
    'device.api': 'alsa',
    'device.enum.api': 'udev',
    'device.subsystem': 'sound',
    'device.description': description ?? name,
    'device.icon-name': `${ICONS.get(formFactor ?? '') ?? 'audio-card'}-analog${bus ? `-${bus}` : ''}`,
    'device.bus': bus,
    'device.bus-id': facts.busId,
    'device.bus-path': facts.busPath,
    'device.sysfs.path': card.path,
    'device.serial': facts.serial,
    'device.vendor.id': idText(facts.vendorId),
    'device.vendor.name': facts.vendor,
    'device.product.id': idText(facts.productId),
    'device.product.name': product,
    'device.form-factor': formFactor,
    'device.class': facts.deviceClass,
    'device.profile-set': facts.profileSet,
    'device.plugged.usec': facts.pluggedAt,
  });
}

function idText(hex = ''): string | undefined {
  const digits = /^(?:0x)?0*([\da-f]+)$/i.exec(hex)?.[1];
  return digits && `0x${digits.toLowerCase().padStart(4, '0')}`;
}
