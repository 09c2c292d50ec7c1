// Sound cards, through alsa-lib.
import { declareProperties, declareRules, declareUnreadSections } from '@pipeloom/context';
import { declareUnread } from '@pipeloom/spa';
import type { DeviceBackend } from '../seam/backend.js';

const MONITOR = 'monitor.alsa.properties';
declareProperties(MONITOR, ['wireplumber.conf'], [MONITOR]);
declareUnread(MONITOR, 'cards always have profiles and ports', { 'alsa.use-acp': ['true', '1'] });
declareUnread(MONITOR, 'a busy card is always listed', { 'alsa.udev.expose-busy': ['true', '1'] });
declareUnread(MONITOR, 'pipeloom does not play through a JACK server', {
  'alsa.jack-device': ['false', '0'],
});
declareUnread(MONITOR, 'pipeloom does not reserve cards over D-Bus', {
  'alsa.reserve': ['false', '0'],
  'alsa.reserve.priority': [],
  'alsa.reserve.application-name': [],
});
declareUnreadSections(['wireplumber.conf'], 'pipeloom does not open MIDI devices', [
  'monitor.alsa-midi.properties',
]);

export const alsa: DeviceBackend = {
  name: 'alsa',
  feature: 'monitor.alsa',
  partOf: 'hardware.audio',
  sections: { rules: declareRules('monitor.alsa.rules', ['wireplumber.conf'], ['object']) },
  idKey: 'api.alsa.card',
  inheritedKeys: ['alsa.card', 'alsa.card_name', 'api.alsa.card.name'],
  priorityOf(node, usual) {
    const mapping = node.get('device.profile.name') ?? '';
    // What is plugged in is preferred to what is built in, and a screen comes last.
    const bus = node.get('device.bus') === 'usb' ? 100 : 0;
    return usual + bus + (mapping.startsWith('analog') ? 9 : mapping.startsWith('hdmi') ? -300 : 0);
  },
  async *discover(host) {
    yield* (await import('./discover.js')).discover(host);
  },
  devices: { 'api.alsa.acp.device': async () => (await import('./card/card.js')).openCard },
  nodes: {
    'api.alsa.pcm.sink': async () => (await import('./pcm/alsa-node.js')).createSink,
    'api.alsa.pcm.source': async () => (await import('./pcm/alsa-node.js')).createSource,
  },
};
