import { spawnSync } from 'node:child_process';
import { expect, test } from '@jest/globals';
import { applyRules, compileRegex, parseRules, type Report } from '@pipeloom/context';
import { dictOf, parseJson } from '@pipeloom/spa';
import { debian, Sandbox } from '@pipeloom/testkit';

function rulesOf(text: string, report?: Report) {
  const list = parseJson(text, { file: 'rules.conf' });
  return parseRules(list.kind === 'array' ? list.items : [], report ?? (() => undefined));
}

const PROPS = { name: 'alsa_output.usb', word: 'null', count: '2', empty: '' };
// prettier-ignore
const MATCHES = [
  '{ name = alsa_output.usb }', '{ name = alsa }', '{ count = 2 }', '{ count = "2" }', '{ count = 2.0 }', '{ empty = "" }',
  '{ name = "~^alsa_.*usb$" }', '{ name = "~output" }', '{ name = "~^output" }', '{ name = "!~pci|hdmi" }',
  '{ name = "!alsa_output.usb" }', '{ name = "!other" }', '{ absent = "!other" }', '{ absent = "~.*" }', '{ absent = "!~x" }',
  '{ absent = null }', '{ name = null }', '{ word = null }', '{ word = "null" }', '{ absent = "null" }',
  '{ name = !null }', '{ absent = !null }', '{ absent = "!null" }', '{ word = "!\\"null\\"" }', '{ name = "!\\"null\\"" }',
  '{ name = "~usb" count = 2 }', '{ name = "~usb" count = 3 }', '{ count = 3 } { count = 2 }', '{ }', '',
];

test("matches pick what PipeWire's own pick", async () => {
  const box = new Sandbox();
  const rules = `[ ${MATCHES.map((match, at) => `{ matches = [ ${match} ] actions = { update-props = { hit${at} = 1 } } }`).join('\n')} ]`;
  try {
    box.dropIn(
      'pipewire.conf',
      `context.properties = ${JSON.stringify(PROPS)} context.properties.rules = ${rules}`,
    );
    await box.spawn(debian('pipewire'), [], { notifies: true }).ready();
    const { stdout } = await box.run(debian('pw-cli'), ['info', '0']);
    const ours = applyRules(rulesOf(rules), dictOf(PROPS));
    const theirs = MATCHES.filter((_, at) => stdout.includes(`hit${at} =`));
    expect(theirs.length).toBeGreaterThan(10);
    expect(MATCHES.filter((_, at) => ours.has(`hit${at}`))).toEqual(theirs);
  } finally {
    await box.close();
  }
});

test('a rule sees what earlier ones set, null removes, and each change has its line', () => {
  const rules = rulesOf(`[
    { matches = [ { a = 1 } ] actions = { update-props = { b = [ FL FR ] a = null } } }
    { matches = [ { b = !null } ] actions = { update-props = { c = yes } } } ]`);
  const lines: number[] = [];
  const result = applyRules(rules, dictOf({ a: 1 }), ({ position }) => lines.push(position.line));
  expect(Object.fromEntries(result)).toEqual({ b: '[ FL FR ]', c: 'yes' });
  expect(lines).toEqual([2, 2, 3]);
});

test('regular expressions mean what they mean to grep -E', () => {
  const lines = [
    '',
    'a',
    'aa',
    'aaa',
    'ab',
    'b',
    'a\\b',
    'a]',
    'a-b',
    'a.b',
    'a b',
    'A1',
    'a_b',
    'a)',
    '[',
    'abab',
    'é',
  ];
  // prettier-ignore
  const expressions = [
    '^a+?$', '^a{2}$', '^a{,2}$', '^a{1,2}{2}$', '^(ab)*$', '^a**$', '[\\]', '[]]', '^[^]a]+$', '[[]', '[a-]b', 'a\\.b', 'a\\_b',
    '[[:upper:]][[:digit:]]', '[[.-.]]', '\\<b\\>', '^\\w+$', '\\s', 'a|^$', '^(a|)b', 'a)', '^.$', '.*ab.*', 'a b',
  ];
  for (const expression of expressions) {
    const input = lines.map((line) => `${line}\n`).join('');
    const { stdout } = spawnSync('grep', ['-E', '-e', expression], {
      input,
      encoding: 'utf8',
      env: { LC_ALL: 'C.UTF-8', PATH: process.env.PATH },
    });
    // RE2's \w is ASCII alone.
    const theirs = stdout
      .split('\n')
      .slice(0, -1)
      .filter((line) => line !== 'é' || !expression.includes('\\w'));
    expect([expression, lines.filter(compileRegex(expression))]).toEqual([expression, theirs]);
  }
});

test('a name made to cause backtracking is judged all the same', () => {
  // A backtracking engine would need 2 to the power of 50,000 steps.
  const name = `${'a'.repeat(50_000)}!`;
  for (const expression of ['^(a+)+$', '^(a|aa)*b', '(.*a){12}$'])
    expect(compileRegex(expression)(name)).toBe(false);
  expect(compileRegex('^(a+)+!$')(name)).toBe(true);
});

test.each([
  ['{ a = "~(x" }', /not a valid regular expression/],
  ['{ a = "!~*x" }', /nothing to repeat/],
  ['{ a = "~x\\\\d" }', /write \[0-9\]/],
  ['{ a = "~(x)\\\\1" }', /back-references/],
  ['{ a = "~[x" }', /ends inside/],
  ['a', /list of objects/],
])('a rule that matches %s is reported and left out', (match, message) => {
  const messages: string[] = [];
  expect(
    rulesOf(`[ { matches = [ ${match} ] actions = {} } ]`, (_, __, text) => messages.push(text)),
  ).toEqual([]);
  expect(messages).toEqual([expect.stringMatching(message)]);
});
