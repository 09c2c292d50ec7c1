// A module's arguments in PulseAudio's syntax: key=value key="a value" key='inner="a value"'.
import { MAX_PULSE_CHANNELS, MAX_RATE, parseChannelMap, sampleFormatOfName } from '@pipeloom/pulse-protocol';
import { type ChannelPosition, defaultPositions, type Dict, type SampleFormat } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { graphProps, withinLimits } from '../clients/proplist.js';

/** A value in quotes, or a word. Quotes inside a word keep its spaces, as in sink_properties=a="b c". */
const PAIR = /\s*([^\s=]+)=("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?:\\.|(?<==)"[^"]*"|(?<==)'[^']*'|\S)*)/sy;
const WORD = /\s*(\S+)/y;

const invalid = (message: string): SystemError => new SystemError('EINVAL', message);

/** Values keep their backslashes, since a property list is read a second time. */
function splitPairs(text: string, strayWords: 'refuse' | 'append'): Map<string, string> {
  const pairs = new Map<string, string>();
  let last: string | undefined;
  for (let at = 0; ;) {
    PAIR.lastIndex = WORD.lastIndex = at;
    const [whole, key, value = ''] = PAIR.exec(text) ?? WORD.exec(text) ?? [];
    if (whole === undefined || key === undefined) return pairs;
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

const unescaped = (value: string): string => value.replace(/\\(.)/gs, '$1');

/** Each getter throws EINVAL, naming the key, for a value that it cannot read. */
export class ModuleArguments {
  readonly #values: Dict;

  constructor(text: string) {
    this.#values = withinLimits(splitPairs(text, 'refuse'));
  }

  get keys(): string[] {
    return [...this.#values.keys()];
  }

  text(key: string): string | undefined {
    const value = this.#values.get(key);
    return value && unescaped(value);
  }

  bool(key: string): boolean | undefined {
    return this.#read(key, 'yes or no', (text) =>
      /^(1|y|t|yes|true|on)$/i.test(text) ? true : /^(0|n|f|no|false|off)$/i.test(text) ? false : undefined,
    );
  }

  integer(key: string, min: number, max: number): number | undefined {
    return this.#read(key, `a number from ${min} to ${max}`, (text) =>
      /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
    );
  }

  /** A property list such as sink_properties, under the graph's names. */
  props(key: string): Dict {
    const pairs = [...splitPairs(this.#values.get(key) ?? '', 'append')];
    return withinLimits(graphProps(new Map(pairs.map(([name, value]) => [name, unescaped(value)]))));
  }

  format(): SampleFormat | undefined {
    return this.#read('format', 'a sample format such as s16le', sampleFormatOfName);
  }

  rate(): number | undefined {
    return this.integer('rate', 1, MAX_RATE);
  }

  /** From `channels` and a channel map, which must agree. */
  positions(usual: readonly ChannelPosition[], mapKey: string = 'channel_map'): readonly ChannelPosition[] {
    const channels = this.integer('channels', 1, MAX_PULSE_CHANNELS);
    const map = this.#read(mapKey, 'a channel map such as front-left,front-right', parseChannelMap);
    if (map && (map.length !== (channels ?? map.length) || map.length > MAX_PULSE_CHANNELS)) {
      throw invalid(
        `${mapKey} has ${map.length} channels, not ${channels ?? `at most ${MAX_PULSE_CHANNELS}`}`,
      );
    }
    return map ?? (channels === undefined || channels === usual.length ? usual : defaultPositions(channels));
  }

  #read<Value>(key: string, expected: string, parse: (text: string) => Value | undefined): Value | undefined {
    const text = this.text(key);
    const value = text === undefined ? undefined : parse(text);
    if (text !== undefined && value === undefined) throw invalid(`${key} must be ${expected}, not '${text}'`);
    return value;
  }
}
