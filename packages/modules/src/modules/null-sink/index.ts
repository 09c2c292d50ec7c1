import { definePulseOnly, type ModuleDefinition } from '../../definition/module.js';

export const nullSink: ModuleDefinition = definePulseOnly({
  'module-null-sink': async () => (await import('./null-sink.js')).nullSink,
});
