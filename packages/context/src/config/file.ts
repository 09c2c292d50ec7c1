import { readFileSync, statSync } from 'node:fs';
import { type JsonEntry, JsonSyntaxError, parseJsonObject } from '@pipeloom/spa';
import { describeResult, messageOf, resultOf } from '@pipeloom/sys-native';
import { decodeText } from './decode.js';
import { habitHint, reportHabits } from './habits.js';
import type { ConfigName } from './locate.js';
import { type Problem, type Report, wholeFile } from './problem.js';
import { validSections } from '../schema/validate.js';

const MAX_FILE_BYTES = 16 << 20;
const LUA = /^\s*(--|(local|table\.insert)\b)|\["[^"\n]*"\]\s*=/m;

export interface ConfigFile {
  readonly path: string;
  readonly text: string;
  /** Without the parts that have errors. Undefined if the file cannot be read or parsed. */
  readonly sections: readonly JsonEntry[] | undefined;
  readonly problems: readonly Problem[];
}

/** Reads, parses and checks one file. It never throws. */
export function readConfigFile(name: ConfigName, path: string): ConfigFile {
  const problems: Problem[] = [];
  const report: Report = (severity, position, message) => problems.push({ severity, position, message });
  let text = '';
  try {
    const stats = statSync(path);
    // A pipe would block the server, but a link to /dev/null is the usual way to mask a drop-in.
    if (stats.isFIFO() || stats.size > MAX_FILE_BYTES) throw new Error('it is a pipe, or larger than 16 MB');
    if (!stats.isCharacterDevice()) text = decodeText(readFileSync(path));
    const { entries } = parseJsonObject(text, { file: path });
    reportHabits(text, entries, report);
    return { path, text, sections: validSections(name, entries, report), problems };
  } catch (error) {
    if (error instanceof JsonSyntaxError) {
      const hint = LUA.test(text)
        ? ' (this looks like Lua, but the file must be SPA-JSON, where "#" starts a comment)'
        : habitHint(text, error.position);
      report('error', error.position, `${error.reason}${hint}; the file is skipped`);
    } else {
      const cause = 'errno' in (error as object) ? describeResult(resultOf(error)) : messageOf(error);
      report('error', wholeFile(path), `cannot read the file: ${cause}`);
    }
    return { path, text, sections: undefined, problems };
  }
}
