// A module for the tests of the registry and the guards. It exists only where PIPELOOM_TEST_PARTS is 1.
import { kind } from '@pipeloom/spa';
import { optional, withDefault } from '../../arguments/declare.js';
import { commonProperties } from '../../arguments/properties.js';
import { defineModule, type GraphModule } from '../../definition/module.js';
import { FAULT } from './faults.js';

export const testPart: GraphModule = defineModule({
  name: 'libpipewire-module-test-part',
  description: 'A source of one constant sample, which can be made to throw',
  forTests: true,
  args: {
    level: withDefault('test.level', kind.number(-1, 1), 0),
    fault: optional('test.fault', FAULT),
    trigger: optional('test.trigger', kind.text),
    common: commonProperties(),
  },
  load: async (module, args) => (await import('./test-part.js')).startTestPart(module, args),
  pulse: { 'module-test-part': async () => (await import('./pulse.js')).pulseTestPart },
});
