import { definePulseOnly, type ModuleDefinition } from '../../definition/module.js';

export const deviceManager: ModuleDefinition = definePulseOnly({
  'module-device-manager': async () => (await import('./device-manager.js')).deviceManager,
});
