// What the arguments of all modules have in common.
import { isPlanar } from '@pipeloom/dsp';
import {
  type AudioFormat,
  audioFormatFromProps,
  type ChannelPosition,
  defaultPositions,
  type Dict,
  jsonMember,
  type JsonNode,
  type JsonObject,
  jsonText,
  jsonToDict,
  parseJsonObject,
} from '@pipeloom/spa';
import { type ErrorCode, SystemError } from '@pipeloom/sys-native';

let count = 0;

/** A name that no other module of any process has, such as `loopback-1234-1`. */
export function uniqueName(kind: string): string {
  return `${kind}-${process.pid}-${++count}`;
}

/** The arguments that are properties for all nodes of the module. */
export function commonProps(args: JsonObject): Dict {
  return new Map(
    [...jsonToDict(args)].filter(([key]) =>
      /^(audio|media|node|resample|target\.object|stream\.capture)\b/.test(key),
    ),
  );
}

/** An argument that is an object of properties, or a string that holds one. */
export function propsArgument(args: JsonNode | undefined, key: string): Dict {
  const value = jsonMember(args, key);
  return jsonToDict(value?.kind === 'scalar' ? parseJsonObject(jsonText(value) ?? '') : value);
}

export function itemsOf(node: JsonNode | undefined): readonly JsonNode[] {
  if (node && node.kind !== 'array') throw invalid(node, 'this must be a list, in "[ ]"');
  return node?.items ?? [];
}

export function choiceArgument<Word extends string>(
  args: JsonNode,
  key: string,
  words: readonly [Word, ...Word[]],
): Word {
  const value = jsonMember(args, key);
  const word = words.find((candidate) => candidate === (value?.text ?? words[0]));
  if (word === undefined) throw invalid(value ?? args, `${key} must be one of ${words.join(', ')}`);
  return word;
}

export function numberArgument(
  args: JsonNode | undefined,
  key: string,
  usual: number,
  least: number = -Infinity,
  most: number = Infinity,
): number {
  const node = jsonMember(args, key);
  const value = node ? Number(node.text || NaN) : usual;
  if (node && !(Number.isFinite(value) && value >= least && value <= most)) {
    const range =
      least === -Infinity ? '' : most === Infinity ? ` of at least ${least}` : ` from ${least} to ${most}`;
    throw invalid(node, `${key} must be a number${range}, not ${node.text}`);
  }
  return value;
}

export function invalid(
  { position }: Pick<JsonNode, 'position'>,
  message: string,
  code: ErrorCode = 'EINVAL',
): SystemError {
  return new SystemError(code, position.file === undefined ? message : `${message} (line ${position.line})`);
}

export function positionsOf(
  props: Dict,
  usual: readonly ChannelPosition[] = ['FL', 'FR'],
): readonly ChannelPosition[] {
  const positions = audioFormatFromProps(props).positions ?? usual;
  if (positions.some((position) => position !== 'UNK')) return positions;
  return positions.length === usual.length ? usual : defaultPositions(positions.length);
}

/** The interleaved format in which a tunnel carries sound. */
export function wireFormatOf(props: Dict): AudioFormat {
  const { format = 'S16LE', rate = 48000 } = audioFormatFromProps(props);
  if (isPlanar(format)) throw new SystemError('EINVAL', `audio.format must be interleaved, not ${format}`);
  return { format, rate, positions: positionsOf(props) };
}
