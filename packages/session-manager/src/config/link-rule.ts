// An item of `link.rules`: { output = PATTERN, input = PATTERN, props = { … } }.
import { checkProperties, compileRegex, unknown, type Report } from '@pipeloom/context';
import { jsonMember, jsonToDict, type Dict, type JsonNode, type SourcePosition } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';

export type PortPattern = (name: string) => boolean;

export interface LinkRule {
  readonly position: SourcePosition;
  readonly output: PortPattern;
  readonly input: PortPattern;
  /** For the links, such as `link.passive`. */
  readonly props: Dict;
}

const KEYS = ['output', 'input', 'props'];

/** A broken rule is reported and left out. */
export function readLinkRules(items: readonly JsonNode[], report: Report): LinkRule[] {
  return items.flatMap((item) => {
    for (const { key, position } of item.kind === 'object' ? item.entries : []) {
      if (!KEYS.includes(key)) report('warning', position, unknown('key of a link rule', key, KEYS));
    }
    const [from, to, props] = KEYS.map((key) => jsonMember(item, key));
    if (from?.kind !== 'scalar' || to?.kind !== 'scalar') {
      report('error', item.position, 'a link rule needs output = "NODE:PORT" and input = "NODE:PORT"');
      return [];
    }
    const [output, input] = [from, to].map((pattern) => readPattern(pattern, report));
    if (props && props.kind !== 'object')
      report('warning', props.position, 'props must be an object, in "{ }"');
    const valid = props?.kind === 'object' ? checkProperties(props, ['object'], report) : undefined;
    return output && input ? { position: item.position, output, input, props: jsonToDict(valid) } : [];
  });
}

/** A regular expression after `~`, and otherwise a whole name in which `*` and `?` are wildcards. */
function readPattern({ text, position }: JsonNode, report: Report): PortPattern | undefined {
  if (!/^~|[:*]/.test(text)) {
    report('error', position, `"${text}" names no port: write "${text}:*" for all ports of that node`);
    return undefined;
  }
  const glob = text
    .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
    .replaceAll('?', '.')
    .replaceAll('*', '.*');
  try {
    return compileRegex(text.startsWith('~') ? text.slice(1) : `^${glob}$`);
  } catch (error) {
    report('error', position, `"${text.slice(1)}" is not a valid regular expression: ${messageOf(error)}`);
    return undefined;
  }
}
