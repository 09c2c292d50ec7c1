// The syntax that path and profile-set files share: sections, keys, comments and includes.
import { formatProblem, unknown, wholeFile } from '@pipeloom/context';
import type { SourcePosition, ValueKind } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';

/** A file that includes itself would never end. */
const MAX_INCLUDES = 64;

export interface TextFile {
  readonly path: string;
  readonly text: string;
}

export interface Reader {
  /** Undefined if there is no such file. Throws if it cannot be read. */
  include(name: string, from: string): TextFile | undefined;
  warn(problem: string): void;
}

/** A fault after which nothing in the file can be trusted. The message starts with the place. */
export class BrokenFile extends Error {
  constructor(position: SourcePosition, message: string) {
    super(formatProblem({ position, message }));
  }
}

interface Entry {
  readonly value: string;
  readonly position: SourcePosition;
}

/** All that stands under one heading, however often that comes. It remembers which keys were asked for. */
export class Section {
  /** The first word of the heading, and the rest. */
  readonly kind: string;
  readonly name: string;
  readonly position: SourcePosition;
  /** The last value of each key. */
  readonly entries: Map<string, Entry> = new Map();
  readonly #asked = new Set<string>();

  constructor(kind: string, name: string, position: SourcePosition) {
    this.kind = kind;
    this.name = name;
    this.position = position;
  }

  get<Value>(key: string, kind: ValueKind<Value>): Value | undefined {
    this.#asked.add(key);
    const entry = this.entries.get(key);
    if (!entry) return undefined;
    return (
      kind.parse(entry.value) ?? this.fail(`${key} is "${entry.value}", and must be ${kind.expected}`, key)
    );
  }

  need<Value>(key: string, kind: ValueKind<Value>): Value {
    const value = this.get(key, kind);
    return value ?? this.fail(`${this.heading} has no ${key}`);
  }

  get heading(): string {
    return `[${`${this.kind} ${this.name}`.trim()}]`;
  }

  /** That of the key, or else of the heading. */
  placeOf(key: string = ''): SourcePosition {
    return this.entries.get(key)?.position ?? this.position;
  }

  fail(message: string, key?: string): never {
    throw new BrokenFile(this.placeOf(key), message);
  }

  /** A message for each key that nobody has asked for. */
  unread(): string[] {
    return [...this.entries]
      .filter(([key]) => !this.#asked.has(key))
      .map(([key, { position }]) =>
        formatProblem({ position, message: `${unknown('key', key, this.#asked)} in ${this.heading}` }),
      );
  }
}

/**
 * Gives `read` the sections of a file and of those that it includes, and then warns of all that it has left unread.
 * @param kinds the first words that a heading can have, each with whether a name follows
 */
export function readSections<Kind extends string, Result>(
  file: TextFile,
  reader: Reader,
  kinds: Readonly<Record<Kind, boolean>>,
  read: (sectionsOf: (kind: Kind) => Section[]) => Result,
): Result {
  const sections = new Map<string, Section>();
  const warn = (position: SourcePosition, message: string): void =>
    reader.warn(formatProblem({ position, message }));
  let includes = 0;

  const open = (line: string, position: SourcePosition): Section => {
    if (!line.endsWith(']')) throw new BrokenFile(position, 'the heading does not end with "]"');
    const title = line.slice(1, -1).trim();
    const kind = title.split(/\s/, 1).join();
    const name = title.slice(kind.length).trim();
    const section = sections.get(`${kind} ${name}`) ?? new Section(kind, name, position);
    if (!Object.hasOwn(kinds, kind)) warn(position, unknown('section', kind, Object.keys(kinds)));
    else if (kinds[kind as Kind] !== (name !== ''))
      section.fail(`[${kind}] ${name ? 'takes no name' : 'needs a name'}`);
    else sections.set(`${kind} ${name}`, section);
    return section;
  };

  const include = (name: string, from: string, position: SourcePosition): void => {
    if (++includes > MAX_INCLUDES)
      throw new BrokenFile(position, `more than ${MAX_INCLUDES} includes; does ${name} include itself?`);
    let included: TextFile | undefined;
    try {
      included = reader.include(name, from);
    } catch (error) {
      throw new BrokenFile(position, `cannot include ${name}: ${messageOf(error)}`);
    }
    if (included) scan(included);
    else warn(position, `cannot include ${name}: there is no such file`);
  };

  const scan = ({ path, text }: TextFile): void => {
    let section: Section | undefined;
    for (const [index, whole] of text.split(/\r\n|\r|\n/).entries()) {
      const line = whole.replace(/[#;].*/s, '').trim();
      if (!line) continue;
      const position = { file: path, line: index + 1, column: whole.indexOf(line) + 1 };
      const equals = line.indexOf('=');
      if (/^\.include\s/.test(line)) include(line.slice('.include'.length).trim(), path, position);
      else if (line.startsWith('[')) section = open(line, position);
      else if (equals < 1)
        throw new BrokenFile(position, 'expected "key = value", "[Section]" or ".include FILE"');
      else if (!section) throw new BrokenFile(position, 'a key stands before the first section');
      else
        section.entries.set(line.slice(0, equals).trim(), { value: line.slice(equals + 1).trim(), position });
    }
  };

  scan(file);
  const all = [...sections.values()];
  if (all.length === 0) warn(wholeFile(file.path), 'the file has no section');
  // As on PipeWire, a heading alone declares nothing.
  for (const { name, entries, position, heading } of all)
    if (name && entries.size === 0) warn(position, `${heading} has no keys, and so no effect`);
  const result = read((kind) => all.filter((section) => section.kind === kind && section.entries.size > 0));
  for (const problem of all.flatMap((section) => section.unread())) reader.warn(problem);
  return result;
}
