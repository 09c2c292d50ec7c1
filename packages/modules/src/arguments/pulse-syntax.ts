// Arguments in PulseAudio's syntax: key=value key="a value" key='inner="a value"'.
import type { Dict, JsonObject, SourcePosition } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';

/** A value in quotes, or a word. Quotes inside a word keep its spaces, as in sink_properties=a="b c". */
const PAIR = /\s*([^\s=]+)=("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?:\\.|(?<==)"[^"]*"|(?<==)'[^']*'|\S)*)/sy;
const WORD = /\s*(\S+)/y;

/** Each key costs a search for a known one that it may be a slip for, and becomes a property at most. */
const MAX_PAIRS = 256;
const MAX_BYTES = 65_536;

const invalid = (message: string): SystemError => new SystemError('EINVAL', message);

/** Values keep their backslashes, since a property list is read a second time. */
export function splitPairs(text: string, strayWords: 'refuse' | 'append'): Dict {
  const pairs = new Map<string, string>();
  let last: string | undefined;
  for (let at = 0; ;) {
    PAIR.lastIndex = WORD.lastIndex = at;
    const [whole, key, value = ''] = PAIR.exec(text) ?? WORD.exec(text) ?? [];
    if (whole === undefined || key === undefined) return withinLimits(pairs);
    at += whole.length;
    if (whole.includes(`${key}=`)) pairs.set((last = key), unquoted(key, value));
    else if (strayWords === 'append' && last) pairs.set(last, `${pairs.get(last) ?? ''}${whole}`);
    else throw invalid(`'${key}' is not of the form key=value`);
  }
}

function unquoted(key: string, value: string): string {
  const [quote] = /^["']/.exec(value) ?? [];
  if (!quote) return value;
  if (value.length < 2 || !value.endsWith(quote))
    throw invalid(`the value of ${key} lacks its closing quote`);
  return value.slice(1, -1).replace(/\\(.)/gs, (escape, letter) => (letter === quote ? quote : escape));
}

function withinLimits(pairs: Dict): Dict {
  const bytes = [...pairs].reduce((sum, [key, value]) => sum + Buffer.byteLength(key + value), 0);
  if (pairs.size <= MAX_PAIRS && bytes <= MAX_BYTES) return pairs;
  throw new SystemError(
    'E2BIG',
    `${pairs.size} properties of ${bytes} bytes exceed the limit of ${MAX_PAIRS} or ${MAX_BYTES} bytes`,
  );
}

/** Pairs in the form that `readArguments` takes. A node's `text` is without the backslashes, its `value` with. */
export function pairsAsObject(pairs: Dict, position: SourcePosition): JsonObject {
  const entries = [...pairs].map(([key, value]) => ({
    key,
    position,
    value: { kind: 'scalar', value, text: value.replace(/\\(.)/gs, '$1'), position } as const,
  }));
  return { kind: 'object', entries, position, text: '' };
}
