import { definePulseOnly, type ModuleDefinition } from '../../definition/module.js';

export const alsaDevice: ModuleDefinition = definePulseOnly({
  'module-alsa-sink': async () => (await import('./alsa-device.js')).alsaModule('sink'),
  'module-alsa-source': async () => (await import('./alsa-device.js')).alsaModule('source'),
});
