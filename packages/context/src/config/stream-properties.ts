import {
  type Dict,
  dictOf,
  JsonSyntaxError,
  jsonToDict,
  parseFraction,
  parseJsonObject,
} from '@pipeloom/spa';
import { logger } from '../log/logger.js';
import { isOn } from '../log/output.js';
import { applyRules } from '../rules/rules.js';
import { declareProperties, declareRules, declareUnreadSections } from '../schema/declare.js';
import { propertyProblems } from '../schema/properties.js';
import type { Config } from './config.js';
import { type Environment, variable } from './locate.js';

const log = logger('pw.conf');

/** Modules make streams, in whichever process they are loaded. */
const FILES = ['pipewire.conf', 'pipewire-pulse.conf', 'client.conf'] as const;
const STREAM = {
  properties: declareProperties('stream.properties', FILES, ['object']),
  rules: declareRules('stream.rules', FILES, ['object']),
};
const FILTER = {
  properties: declareProperties('filter.properties', ['client.conf'], ['object']),
  rules: declareRules('filter.rules', ['client.conf'], ['object']),
};
declareUnreadSections(
  ['pipewire.conf', 'pipewire-pulse.conf'],
  "it is for the filters of programs, in client.conf; a module's nodes take stream.properties and stream.rules",
  [FILTER.properties.name, FILTER.rules.name],
);

/**
 * The properties that a client's stream or filter starts with. Each step overrides those before it: the config's
 * `stream.properties`, the program's own, `stream.rules`, and PIPEWIRE_PROPS and the other variables. A filter is
 * made of streams, and has `filter.properties` and `filter.rules` on top of theirs.
 */
export function streamProperties(
  config: Config,
  own: Dict,
  kind: 'stream' | 'filter' = 'stream',
): Map<string, string> {
  const sections = kind === 'filter' ? [STREAM, FILTER] : [STREAM];
  const application = new Map([...config.context].filter(([key]) => key.startsWith('application.')));
  const props = dictOf(application, ...sections.map(({ properties }) => properties.read(config)), own);
  const rules = sections.flatMap((section) => section.rules.read(config));
  return withEnvironment(applyRules(rules, props), config.source.env);
}

/** The value of PIPEWIRE_PROPS whose problems have been logged. */
let judgedProps = '';

function withEnvironment(props: Dict, env: Environment): Map<string, string> {
  const autoconnect = variable(env, 'PIPEWIRE_AUTOCONNECT');
  let result = dictOf(props, {
    'target.object': variable(env, 'PIPEWIRE_NODE'),
    'node.autoconnect': autoconnect && isOn(autoconnect, true),
  });
  try {
    const written = parseJsonObject(env.PIPEWIRE_PROPS ?? '', { file: 'PIPEWIRE_PROPS' });
    result = jsonToDict(written, result);
    if (written.text !== judgedProps)
      for (const problem of propertyProblems(jsonToDict(written))) log.warn(`PIPEWIRE_PROPS: ${problem}`);
    judgedProps = written.text;
  } catch (error) {
    if (!(error instanceof JsonSyntaxError)) throw error;
    log.warn(`${error.message}; the variable is ignored`);
  }
  const quantum = parseFraction(fraction(env, 'PIPEWIRE_QUANTUM') ?? '');
  return dictOf(result, {
    'node.force-quantum': quantum?.num,
    'node.force-rate': quantum?.denom,
    'node.latency': fraction(env, 'PIPEWIRE_LATENCY'),
    'node.rate': fraction(env, 'PIPEWIRE_RATE'),
  });
}

function fraction(env: Environment, name: string): string | undefined {
  const text = variable(env, name);
  if (text === undefined || parseFraction(text)) return text;
  log.warn(`${name}=${text} is ignored: it must be frames over a rate, such as 256/48000`);
  return undefined;
}
