// The properties that an ALSA node shows.
import type { PcmIdentity } from '@pipeloom/alsa-native';
import { sampleSize } from '@pipeloom/dsp';
import { type Dict, type DictInit, dictOf, type SampleFormat } from '@pipeloom/spa';
import * as keys from './keys.js';
import type { CardSetup } from './messages.js';

/** What is given, over the defaults. */
export function withDefaults(given: Dict, captures: boolean): Dict {
  const path = keys.PATH.read(given) ?? 'default';
  const stream = captures ? 'capture' : 'playback';
  // Each direction of a USB card can have its own clock. Whoever chooses pro-audio counts on one.
  const hasTwoClocks =
    given.get('device.bus') === 'usb' && given.get('device.profile.name')?.startsWith('pro-') !== true;
  const usual = {
    'node.name': captures ? 'alsa-source' : 'alsa-sink',
    'media.class': captures ? 'Audio/Source' : 'Audio/Sink',
    'node.driver': true,
    // What is in the card's buffer must still be played when the last stream has ended.
    'node.pause-on-idle': false,
    'clock.name': `api.alsa.${keys.CARD_OF_PCM.read(given) ?? path}${hasTwoClocks ? `.${stream}` : ''}`,
    'device.api': 'alsa',
    'api.alsa.path': path,
    'api.alsa.pcm.stream': stream,
  };
  return dictOf(usual, given);
}

/** What a look at the PCM has shown. */
export function factsOf(identity: PcmIdentity | undefined, format: SampleFormat): DictInit {
  const bits = { 'alsa.resolution_bits': format.startsWith('S24') ? 24 : 8 * sampleSize(format) };
  if (!identity) return bits;
  return dictOf(bits, {
    'alsa.card': identity.card,
    'alsa.device': identity.device,
    'alsa.subdevice': identity.subdevice,
    'alsa.class': identity.class,
    'alsa.subclass': identity.subclass,
    'alsa.id': identity.id,
    'alsa.name': identity.name.trim(),
    'alsa.subdevice_name': identity.subdeviceName,
    'device.class': identity.class === 'generic' ? 'sound' : undefined,
  });
}

/** What the card has granted while it is open, and otherwise what was given. */
export function propsOfSetup(setup: CardSetup | undefined, given: Dict): DictInit {
  const granted: Record<string, string | number | undefined> = {
    [keys.PERIOD_SIZE.name]: setup?.period,
    [keys.PERIOD_COUNT.name]: setup && Math.floor(setup.buffer / setup.period),
    [keys.HEADROOM.name]: setup?.headroom,
    ...(setup && { 'node.max-latency': `${(setup.buffer - setup.headroom) >> 1}/${setup.rate}` }),
    ...(setup?.interruptFd !== undefined && { 'node.force-quantum': setup.period }),
  };
  return Object.fromEntries(
    Object.entries(granted).map(([name, value]) => [name, value ?? given.get(name) ?? null]),
  );
}
