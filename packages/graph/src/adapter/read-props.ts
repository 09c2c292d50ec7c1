// Sorts what a client has put into a Props param: the settings to take, and what has to be refused.
import { propertyProblems, unknown } from '@pipeloom/context';
import { declaredKeys, get, nameOf, type ObjectPod, type Pod, PropInfoKey, PropKey } from '@pipeloom/spa';
import { SETTINGS } from './settings.js';

export interface PropsReading {
  /** The adapter's own among the `params`, as properties. */
  readonly settings: Map<string, string>;
  /** One message for each member or name that cannot have its effect. */
  readonly problems: string[];
}

type Member = keyof typeof PropKey;
type Shape = readonly [read: (value: Pod) => unknown, expected: string];

const FLAG: Shape = [get.bool, 'a Bool'];
const GAINS: Shape = [get.floats, 'an Array of Float'];
const READ: Partial<Record<Member, Shape>> = {
  volume: [get.float, 'a Float'],
  mute: FLAG,
  softMute: FLAG,
  monitorMute: FLAG,
  channelVolumes: GAINS,
  softVolumes: GAINS,
  monitorVolumes: GAINS,
  params: [get.struct, 'a Struct of names and values'],
};

/** Devices and session managers send these along with volumes, which they only describe. */
const DESCRIPTIVE: readonly Member[] = ['channelMap', 'volumeBase', 'volumeStep'];

/** Members that nothing reads, each with the value that asks for nothing. */
const NEUTRAL: Partial<Record<Member, number>> = {
  rate: 1,
  latencyOffsetNsec: 0,
  volumeRampSamples: 0,
  volumeRampStepSamples: 0,
  volumeRampTime: 0,
  volumeRampStepTime: 0,
  volumeRampScale: 0,
};

/** @param controls the PropInfo params of what the endpoint reads itself */
export function readProps(param: ObjectPod, controls: readonly ObjectPod[]): PropsReading {
  const problems = param.properties.flatMap(({ key }) =>
    controls.some((info) => get.id(info, PropInfoKey.id) === key) ? [] : (memberProblem(param, key) ?? []),
  );
  const controlNames = controls.flatMap((info) => get.string(info, PropInfoKey.name) ?? []);
  const fields = get.struct(param, PropKey.params) ?? [];
  const pairs = get.pairs(param, PropKey.params) ?? new Map<string, Pod>();
  if (!arePairs(fields)) problems.push('params must be pairs of a name and a value');

  const settings = new Map<string, string>();
  for (const [name, value] of pairs) {
    if (controlNames.includes(name)) {
      if (!Number.isFinite(Number(get.bool(value) ?? get.number(value))))
        problems.push(`${name} must be a number`);
      continue;
    }
    const text = textOf(value);
    const problem = settingProblem(name, text, controlNames);
    if (problem !== undefined) problems.push(problem);
    // A value that has only a part of its effect gets a message, and is taken too.
    if (text !== undefined && SETTINGS.find((known) => known.name === name)?.accepts(text))
      settings.set(name, text);
  }
  return { settings, problems };
}

function memberProblem(param: ObjectPod, key: number): string | undefined {
  const member = nameOf(PropKey, key);
  const value = get.value(param, key);
  if (member === undefined || !value) return `the node has no Props member ${member ?? key}`;
  const [read, expected] = READ[member] ?? [];
  if (read)
    return read(value) === undefined ? `${member} must be ${expected}, not of type ${value.type}` : undefined;
  if (DESCRIPTIVE.includes(member)) return undefined;
  const isNeutral = member in NEUTRAL && get.number(value) === NEUTRAL[member];
  return isNeutral ? undefined : `the node has no Props member ${member}`;
}

/** A count may come first. */
function arePairs(fields: readonly Pod[]): boolean {
  const rest = fields.slice(fields[0]?.type === 'Int' ? 1 : 0);
  return rest.length % 2 === 0 && rest.every((field, index) => index % 2 === 1 || field.type === 'String');
}

function textOf(value: Pod): string | undefined {
  return (get.bool(value) ?? get.number(value) ?? get.string(value))?.toString();
}

function settingProblem(
  name: string,
  text: string | undefined,
  controls: readonly string[],
): string | undefined {
  const names = [...SETTINGS.map((known) => known.name), ...controls];
  const isUnread = declaredKeys().some((key) => 'reason' in key && key.name === name);
  if (!names.includes(name) && !isUnread) return `${unknown('name', name.slice(0, 80), names)} (in params)`;
  if (text === undefined) return `${name} must be a Bool, a number or a String`;
  return propertyProblems(new Map([[name, text]]))[0];
}
