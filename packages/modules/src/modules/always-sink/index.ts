import { definePulseOnly, type ModuleDefinition } from '../../definition/module.js';

export const alwaysSink: ModuleDefinition = definePulseOnly({
  'module-always-sink': async () => (await import('./always-sink.js')).alwaysSink,
});
