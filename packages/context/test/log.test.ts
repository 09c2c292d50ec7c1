import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { type Environment, node, PROJECT_ROOT, Sandbox, shell } from '@pipeloom/testkit';

const box = new Sandbox();
afterAll(() => box.close());

const script = box.write(
  'talker.mjs',
  `import { logger } from ${JSON.stringify(join(PROJECT_ROOT, 'packages/context/dist/index.js'))};
   for (const topic of ['pw.link', 'mod.foo', 'conn.native']) {
     for (const level of ['error', 'warn', 'info', 'debug', 'trace']) logger(topic)[level]({ id: 7 }, '100%d\\n\\x1b');
   }`,
);
const logOf = async (env: Environment) =>
  (await box.run(node(script), [], { env: { PIPEWIRE_DEBUG: undefined, ...env } })).stderr;

test.each([
  [undefined, 'EW EW EW'],
  ['0', '  '],
  ['D', 'EWID EWID EW'],
  ['*:E,mod.*:T', 'E EWIDT EW'],
  ['3,mod.*:D,mod.foo:X,conn.*:4', 'EWI  EWID'],
])('PIPEWIRE_DEBUG=%s lets through "%s"', async (PIPEWIRE_DEBUG, expected) => {
  const lines = (await logOf({ PIPEWIRE_DEBUG })).split('\n');
  const letters = (topic: string) =>
    lines.flatMap((line) => (line.includes(topic) ? /\[(.)\]/.exec(line)![1] : [])).join('');
  expect(['pw.link', 'mod.foo', 'conn.native'].map(letters).join(' ')).toBe(expected);
});

test('a record is one readable line, with its source on request, or one line of JSON', async () => {
  expect(await logOf({})).toMatch(/^\d\d:\d\d:\d\d\.\d{3} \[E\] talker pw\.link: 100%d\\n\\u001b id=7\n/);
  expect(await logOf({ PIPEWIRE_DEBUG: '1' })).toMatch(/id=7 \(talker\.mjs:3\)\n/);
  const json = await logOf({ PIPEWIRE_DEBUG: '1', PIPEWIRE_LOG_LINE: 'false', PIPELOOM_LOG_FORMAT: 'json' });
  expect(JSON.parse(json.split('\n')[0])).toEqual({
    ...{ level: 'error', name: 'talker', topic: 'pw.link', id: 7, msg: '100%d\n\x1b' },
    ...{ time: expect.any(Number), pid: expect.any(Number) },
  });
});

test('PIPEWIRE_LOG takes the log, and a full disk stops nothing', async () => {
  expect(await logOf({ PIPEWIRE_LOG: box.path('log') })).toBe('');
  expect(readFileSync(box.path('log'), 'utf8').split('\n')).toHaveLength(7);
  expect(await logOf({ PIPEWIRE_LOG: '/dev/full' })).toBe('');
  expect(await logOf({ PIPEWIRE_LOG: box.path('no/log') })).toMatch(
    /^cannot log to PIPEWIRE_LOG: .*\n.*pw\.link/,
  );
});

test('lines for the journal carry their priority, unless PIPEWIRE_LOG_SYSTEMD is off', async () => {
  const line = shell(': >journal; JOURNAL_STREAM=$(stat -c %d:%i journal) node "$1" 2>journal; cat journal');
  const journal = async (PIPEWIRE_LOG_SYSTEMD?: string) =>
    (await box.run(line, [script], { env: { PIPEWIRE_LOG_SYSTEMD } })).stdout;
  expect(await journal()).toMatch(/^<3>\[E\] .*\n<4>\[W\] /);
  expect(await journal('false')).toMatch(/^\d\d:/);
});
