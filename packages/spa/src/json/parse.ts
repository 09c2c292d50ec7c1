// SPA-JSON is JSON in which quotes around plain words, commas and colons are optional, `=` may stand for `:`,
// and `#` starts a comment.
import { SystemError } from '@pipeloom/sys-native';
import {
  formatPosition,
  type JsonEntry,
  type JsonNode,
  type JsonObject,
  type JsonScalar,
  type SourcePosition,
} from './node.js';

export class JsonSyntaxError extends SystemError {
  override readonly name: string = 'JsonSyntaxError';
  /** The message without the position. */
  readonly reason: string;
  readonly position: SourcePosition;

  constructor(reason: string, position: SourcePosition) {
    super('EINVAL', `${formatPosition(position)}: ${reason}`);
    this.reason = reason;
    this.position = position;
  }
}

export interface ParseOptions {
  /** Goes into positions and errors. */
  readonly file?: string;
}

/** Reads one value. Throws a JsonSyntaxError. */
export function parseJson(text: string, options: ParseOptions = {}): JsonNode {
  return new Parser(text, options.file).single();
}

/** Like `parseJson`, for text from a peer, which is worth nothing if it is broken. */
export function tryParseJson(text: string | null | undefined): JsonNode | undefined {
  try {
    return parseJson(text ?? '');
  } catch (error) {
    if (error instanceof JsonSyntaxError) return undefined;
    throw error;
  }
}

/** Reads an object whose outer braces are optional, as in a config file. Objects in a row count as one. */
export function parseJsonObject(text: string, options: ParseOptions = {}): JsonObject {
  return new Parser(text, options.file).document();
}

const MAX_DEPTH = 256;
const BLANKS = /(?:[\s,\0]+|#[^\r\n]*)/y;
const WORD = /[^\s\0",#:=\]}\\]+/y;
const STRING_RUN = /[^"\\\r\n]*/y;
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const LITERALS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
]);
// prettier-ignore
const ESCAPES: Partial<Record<string, string>> = { '"': '"', '\\': '\\', '/': '/', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

class Parser {
  readonly #text: string;
  readonly #file: string | undefined;
  #at = 0;
  #line = 1;
  #lineStart = 0;

  constructor(text: string, file: string | undefined) {
    this.#text = text.replace(/^\uFEFF/, '');
    this.#file = file;
  }

  single(): JsonNode {
    const value = this.#value(0);
    if (this.#peek() !== undefined) this.#fail('there is more text after the value');
    return value;
  }

  document(): JsonObject {
    let next = this.#peek();
    const position = this.#position();
    const entries: JsonEntry[] = [];
    for (; next !== undefined; next = this.#peek()) {
      const braced = next === '{' ? this.#value(0) : undefined;
      for (const entry of braced?.kind === 'object' ? braced.entries : [this.#entry(0)]) entries.push(entry);
    }
    return { kind: 'object', entries, position, text: this.#text };
  }

  #value(depth: number): JsonNode {
    const next = this.#peek();
    if (next !== '{' && next !== '[') return this.#scalar('a value');
    if (depth >= MAX_DEPTH) this.#fail(`values are nested more than ${MAX_DEPTH} deep`);
    const start = this.#at;
    const position = this.#position();
    if (next === '[') {
      const items = this.#members('[', ']', () => this.#value(depth + 1));
      return { kind: 'array', items, position, text: this.#text.slice(start, this.#at) };
    }
    const entries = this.#members('{', '}', () => this.#entry(depth + 1));
    return { kind: 'object', entries, position, text: this.#text.slice(start, this.#at) };
  }

  #members<Member>(open: string, close: string, read: () => Member): Member[] {
    const opened = this.#position();
    const members: Member[] = [];
    this.#at++;
    for (let next = this.#peek(); next !== close; next = this.#peek()) {
      if (next === undefined) this.#fail(`this '${open}' is never closed`, opened);
      if (next === '}' || next === ']') {
        this.#fail(`expected '${close}' for the '${open}' in line ${opened.line}, found '${next}'`);
      }
      if (open === '[' && (next === ':' || next === '=')) {
        this.#fail(`'${next}' is not allowed in an array: keys and values need '{ }' around them`);
      }
      members.push(read());
    }
    this.#at++;
    return members;
  }

  #entry(depth: number): JsonEntry {
    const { text: key, position } = this.#scalar('a key');
    let next = this.#peek();
    for (; next === ':' || next === '='; next = this.#peek()) this.#at++;
    if (next === undefined || next === '}' || next === ']')
      this.#fail(`the key '${key}' has no value`, position);
    return { key, position, value: this.#value(depth) };
  }

  #scalar(expected: string): JsonScalar {
    const next = this.#peek();
    const position = this.#position();
    if (next === '"') {
      const text = this.#string();
      return { kind: 'scalar', value: text, text, position };
    }
    const text = next === '{' || next === '[' ? '' : this.#take(WORD);
    if (this.#text[this.#at] === '\\') this.#fail('a backslash is allowed only inside quotes');
    if (text === '')
      this.#fail(`expected ${expected}, found ${next === undefined ? 'the end' : `'${next}'`}`);
    const literal = LITERALS.get(text);
    const value = literal !== undefined ? literal : NUMBER.test(text) ? Number(text) : text;
    return { kind: 'scalar', value, text, position };
  }

  #string(): string {
    const opened = this.#position();
    let text = '';
    this.#at++;
    for (;;) {
      text += this.#take(STRING_RUN);
      if (this.#text[this.#at] !== '\\') break;
      text += this.#escape();
    }
    if (this.#text[this.#at] !== '"') this.#fail('this string has no closing quote', opened);
    this.#at++;
    return text;
  }

  #escape(): string {
    const letter = this.#text[this.#at + 1] ?? '';
    const digits = this.#text.slice(this.#at + 2, this.#at + 6);
    if (letter === 'u' && /^[\da-f]{4}$/i.test(digits)) {
      this.#at += 6;
      return String.fromCharCode(parseInt(digits, 16));
    }
    const character = ESCAPES[letter];
    if (character === undefined)
      this.#fail(`'\\${letter.trim()}' is no escape: write '\\\\' for a backslash`);
    this.#at += 2;
    return character;
  }

  /** Skips blanks and comments, and returns the next character. Only here can a line end. */
  #peek(): string | undefined {
    for (let start = this.#at; this.#take(BLANKS) !== ''; start = this.#at) {
      for (let index = start; index < this.#at; index++) {
        const character = this.#text[index];
        if (character === '\n' || (character === '\r' && this.#text[index + 1] !== '\n')) {
          this.#line++;
          this.#lineStart = index + 1;
        }
      }
    }
    return this.#text[this.#at];
  }

  #take(pattern: RegExp): string {
    pattern.lastIndex = this.#at;
    const text = pattern.exec(this.#text)?.[0] ?? '';
    this.#at += text.length;
    return text;
  }

  #position(): SourcePosition {
    return { file: this.#file, line: this.#line, column: this.#at - this.#lineStart + 1 };
  }

  #fail(reason: string, position = this.#position()): never {
    throw new JsonSyntaxError(reason, position);
  }
}
