// Sound cards, through alsa-lib.
import { declareProperties, declareRules, declareUnreadSections } from '@pipeloom/context';
import { declareKey, declareUnread, type Dict, dictOf, kind } from '@pipeloom/spa';
import type { DeviceBackend } from '../seam/backend.js';
import { cardNodeProps } from './identity/node-props.js';

const MONITOR = 'monitor.alsa.properties';
const PROPERTIES = declareProperties(MONITOR, ['wireplumber.conf'], [MONITOR]);
const USE_ACP = declareKey(MONITOR, 'alsa.use-acp', kind.boolean);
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
  nodeProps: cardNodeProps,
  former: async () => (await import('./former-names.js')).formerNames,
  async *discover(host) {
    const common = (): Dict =>
      dictOf({ 'api.alsa.use-acp': USE_ACP.read(PROPERTIES.read(host.config())) ?? true });
    yield* (await import('./discover.js')).discover(host, common);
  },
  devices: { 'api.alsa.acp.device': async () => (await import('./card/card.js')).openCard },
  nodes: {
    'api.alsa.pcm.sink': async () => (await import('./pcm/alsa-node.js')).createSink,
    'api.alsa.pcm.source': async () => (await import('./pcm/alsa-node.js')).createSource,
  },
};
