// What is wrong in pipewire-pulse.conf that the declarations of its keys cannot tell.
import {
  activeEntries,
  argumentsOf,
  checkProperties,
  type Config,
  type Problem,
  type Report,
  type Rule,
  type StartupEntry,
  unknown,
} from '@pipeloom/context';
import {
  type JsonEntry,
  jsonMember,
  type JsonNode,
  JsonSyntaxError,
  jsonText,
  tryParseJson,
} from '@pipeloom/spa';
import { readAddresses, SERVER_ADDRESS } from './addresses.js';
import { CLIENT_RULES, reportUnknownQuirks } from './client-rules.js';
import { STREAMS_OWN } from './keys.js';
import { PULSE_PROPERTIES, SERVER_MODULE, VM_OVERRIDES } from './settings.js';

const COMMANDS = ['load-module'];

/** These come on top of `config.problems`. The modules and arguments in `pulse.cmd` are the registry's to check. */
export function checkPulseConfig(config: Config): Problem[] {
  const problems: Problem[] = [];
  const report: Report = (severity, position, message) => problems.push({ severity, position, message });
  const commands = config.items('pulse.cmd');
  const modules = activeEntries(config, 'context.modules').filter(({ name }) => name === SERVER_MODULE);
  const properties = [
    ...modules.flatMap((module) => readableArguments(config, module)),
    ...config.entries(PULSE_PROPERTIES.name),
    ...setBy(config.rules(`${PULSE_PROPERTIES.name}.rules`)),
  ].filter(isSet);
  checkServerProperties(properties, report);
  checkCommands(commands, [...properties, ...config.entries('context.properties')], report);

  const rules = CLIENT_RULES.read(config);
  reportUnknownQuirks(rules, report);
  for (const { key, position } of [...config.entries('stream.properties'), ...setBy(rules)].filter(isSet)) {
    const reason = STREAMS_OWN.get(key);
    if (reason)
      report(
        'warning',
        position,
        `${key} has no effect here on the streams of Pulse clients: ${reason}, or use stream.rules`,
      );
  }
  return problems;
}

const isSet = ({ value }: JsonEntry): boolean => jsonText(value) !== null;

/** The registry reports arguments that cannot be read. */
function readableArguments(config: Config, module: StartupEntry): readonly JsonEntry[] {
  try {
    return argumentsOf(config, module).entries;
  } catch (error) {
    if (error instanceof JsonSyntaxError) return [];
    throw error;
  }
}

function setBy(rules: readonly Rule[]): JsonEntry[] {
  return rules
    .flatMap(({ actions }) => actions)
    .flatMap(({ key, value }) => (key === 'update-props' && value.kind === 'object' ? value.entries : []));
}

function checkServerProperties(entries: readonly JsonEntry[], report: Report): void {
  for (const { key, value } of entries) {
    if (key === SERVER_ADDRESS.name) readAddresses(value, report);
    if (key === VM_OVERRIDES.name) checkOverrides(value, report);
  }
}

function checkOverrides(value: JsonNode, report: Report): void {
  const object = value.kind === 'scalar' ? tryParseJson(value.text) : value;
  if (object?.kind !== 'object')
    return report('error', value.position, `${VM_OVERRIDES.name} must be an object, in "{ }"; it is skipped`);
  // What was written as a string has no places of its own in the file.
  const placed: Report = (severity, position, message) =>
    report(severity, object === value ? position : value.position, message);
  checkServerProperties(checkProperties(object, ['pulse'], placed).entries.filter(isSet), placed);
}

function checkCommands(
  commands: readonly JsonNode[],
  properties: readonly JsonEntry[],
  report: Report,
): void {
  for (const name of commands.map((command) => jsonMember(command, 'cmd'))) {
    if (name && !COMMANDS.includes(name.text))
      report('error', name.position, `${unknown('command', name.text, COMMANDS)}; it is skipped`);
  }
  const switches = commands
    .map((command) => jsonMember(command, 'condition'))
    .flatMap((condition) => (condition?.kind === 'array' ? condition.items : []))
    .flatMap((all) => (all.kind === 'object' ? all.entries.map(({ key }) => key) : []));
  for (const { key, position, value } of properties) {
    // The session manager keeps a sink there at all times, as that module would.
    const isMet = key === 'pulse.cmd.always-sink' && value.text === 'true';
    if (key.startsWith('pulse.cmd.') && !switches.includes(key) && !isMet)
      report('warning', position, `${key} has no effect: no condition in pulse.cmd looks at it`);
  }
}
