import { kind } from '@pipeloom/spa';
import { optional } from '../../arguments/declare.js';
import type { PulseModule } from '../../definition/pulse-host.js';
import { backedBy } from '../../definition/pulse-module.js';
import { FAULT } from './faults.js';
import { testPart } from './index.js';

export const pulseTestPart: PulseModule = backedBy(testPart, {
  description: testPart.description,
  args: {
    name: optional('source_name', kind.text),
    level: optional('level', kind.number(-1, 1)),
    fault: optional('fault', FAULT),
    trigger: optional('trigger', kind.text),
  },
  translate: ({ name, level, fault, trigger }) => ({
    'node.name': name,
    'test.level': level,
    'test.fault': fault,
    'test.trigger': trigger,
  }),
});
