import { definePulseOnly, type ModuleDefinition } from '../../definition/module.js';

export const deviceRestore: ModuleDefinition = definePulseOnly({
  'module-device-restore': async () => (await import('./device-restore.js')).deviceRestore,
});
