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
import { declareProperties, declareRules } from '../schema/declare.js';
import type { Config } from './config.js';
import { type Environment, variable } from './locate.js';

const log = logger('pw.conf');

/** Modules make streams and filters, in whichever process they are loaded. */
const FILES = ['pipewire.conf', 'pipewire-pulse.conf', 'client.conf'] as const;
const SECTIONS = {
  stream: {
    properties: declareProperties('stream.properties', FILES, ['object']),
    rules: declareRules('stream.rules', FILES, ['object']),
  },
  filter: {
    properties: declareProperties('filter.properties', FILES, ['object']),
    rules: declareRules('filter.rules', FILES, ['object']),
  },
};

/**
 * The properties that a client's stream or filter starts with. Each step overrides those before it: the config's
 * `stream.properties`, the program's own, `stream.rules`, and PIPEWIRE_PROPS and the other variables.
 */
export function streamProperties(
  config: Config,
  own: Dict,
  kind: 'stream' | 'filter' = 'stream',
): Map<string, string> {
  const application = new Map([...config.context].filter(([key]) => key.startsWith('application.')));
  const props = dictOf(application, SECTIONS[kind].properties.read(config), own);
  return withEnvironment(applyRules(SECTIONS[kind].rules.read(config), props), config.source.env);
}

function withEnvironment(props: Dict, env: Environment): Map<string, string> {
  const autoconnect = variable(env, 'PIPEWIRE_AUTOCONNECT');
  let result = dictOf(props, {
    'target.object': variable(env, 'PIPEWIRE_NODE'),
    'node.autoconnect': autoconnect && isOn(autoconnect, true),
  });
  try {
    result = jsonToDict(parseJsonObject(env.PIPEWIRE_PROPS ?? '', { file: 'PIPEWIRE_PROPS' }), result);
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
