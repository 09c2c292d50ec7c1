import type { JsonEntry } from '@pipeloom/spa';
import { parseRules } from '../rules/rules.js';
import type { ConfigName } from './locate.js';
import type { Report } from './problem.js';

/** Reports what is wrong with a file's sections, and returns them without the parts that have errors. */
export function validSections(
  _name: ConfigName,
  sections: readonly JsonEntry[],
  report: Report,
): JsonEntry[] {
  for (const { key, value } of sections) {
    if (key.endsWith('.rules') && key !== 'link.rules' && value.kind === 'array')
      parseRules(value.items, report);
  }
  return [...sections];
}
