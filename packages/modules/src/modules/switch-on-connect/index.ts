import { definePulseOnly, type ModuleDefinition } from '../../definition/module.js';

export const switchOnConnect: ModuleDefinition = definePulseOnly({
  'module-switch-on-connect': async () => (await import('./switch-on-connect.js')).switchOnConnect,
});
