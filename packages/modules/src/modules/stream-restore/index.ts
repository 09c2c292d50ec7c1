import { definePulseOnly, type ModuleDefinition } from '../../definition/module.js';

export const streamRestore: ModuleDefinition = definePulseOnly({
  'module-stream-restore': async () => (await import('./stream-restore.js')).streamRestore,
});
