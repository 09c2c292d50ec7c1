// POSIX extended regular expressions, run by RE2. Clients choose the names that rules look at, and with a
// backtracking engine a name could be made to take years.
import { createRequire } from 'node:module';
import type * as Re2 from 're2js';

const TOKEN = /\[\^?\]?(?:\[([:.=]).+?\1\]|[^\]])*\]|\\.?|\{\d*,?\d*\}|./gsu;
const QUANTIFIER = /^([*+?]|\{.+\})$/;
/** The escapes that glibc adds to POSIX. RE2 has one sign for both ends of a word. */
// prettier-ignore
const ESCAPES: Partial<Record<string, string>> = {
  w: '\\w', W: '\\W', s: '\\s', S: '\\S', b: '\\b', B: '\\B', '<': '\\b', '>': '\\b', '`': '\\A', "'": '\\z',
};

/** Returns a test for a match anywhere in a text. Throws if the expression is not valid. */
export function compileRegex(expression: string): (text: string) => boolean {
  // Most rules only look for a word or a prefix, which is no reason to load the engine.
  const word = /^(?:\.\*)?([\w ,:/@-]*)(?:\.\*)?$/.exec(expression)?.[1];
  if (word !== undefined) return (text) => text.includes(word);

  const { RE2JS } = createRequire(import.meta.url)('re2js') as typeof Re2;
  const pattern = RE2JS.compile(translate(expression), RE2JS.DOTALL);
  return (text) => pattern.test(text);
}

function translate(expression: string): string {
  let output = '';
  /** Where each open group starts in the output, and where the last thing that can be repeated does. */
  const groups: number[] = [];
  let atom: number | undefined;
  for (const [token] of expression.matchAll(TOKEN)) {
    if (QUANTIFIER.test(token)) {
      if (atom === undefined) throw new Error(`"${token}" has nothing to repeat; for any text write ".*"`);
      // POSIX lets quantifiers pile up, where RE2 would read "+?" as one.
      output = `${output.slice(0, atom)}(?:${output.slice(atom)})${token.replace('{,', '{0,')}`;
      continue;
    }
    const opened = token === ')' ? groups.pop() : undefined;
    if (token === '(') groups.push(output.length);
    atom = '(|^'.includes(token) ? undefined : (opened ?? output.length);
    output += token === ')' && opened === undefined ? '\\)' : translateAtom(token);
  }
  return output;
}

function translateAtom(token: string): string {
  if (token === '[' || token === '\\') throw new Error(`it ends inside "${token}"`);
  if (token.startsWith('[')) {
    // In brackets a backslash is itself, and [.x.] and [=x=] are x.
    const members = token
      .slice(1, -1)
      .replace(/\[:\w+:\]|\[([.=])(.)\1\]|[\\[\]]/gsu, (found, _, named?: string) => {
        return named !== undefined || found.length === 1 ? literal(named ?? found) : found;
      });
    return `[${members}]`;
  }
  if (!token.startsWith('\\')) return token;
  const character = token.slice(1);
  if (/\d/.test(character)) throw new Error(`back-references such as ${token} are not supported`);
  if (character === 'd') throw new Error('POSIX has no \\d: write [0-9]');
  return ESCAPES[character] ?? literal(character);
}

function literal(character: string): string {
  return `\\x{${(character.codePointAt(0) ?? 0).toString(16)}}`;
}
