// Real kernel drivers, in an emulated machine. guest/ holds the checks, and each runs only if its test does.
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { type Child, Sandbox, until } from '@pipeloom/testkit';
import { boot } from './machine.js';

const PATIENCE_MS = 900_000;
const { JOBS } = (await import(new URL('guest/jobs.mjs', import.meta.url).href)) as {
  JOBS: { checks: Map<string, unknown> }[];
};
const box = new Sandbox();
let guest: Child;

/** The guest's output from here to the end of a line. */
async function outputUpTo(line: RegExp): Promise<string> {
  const from = guest.stdout.length;
  await until(String(line), () => !guest.running || line.test(guest.stdout.slice(from)), PATIENCE_MS);
  return guest.stdout.slice(from) + (guest.running ? '' : guest.describe());
}

beforeAll(async () => {
  guest = await boot(box, fileURLToPath(new URL('guest/main.mjs', import.meta.url)));
  expect(await outputUpTo(/READY\n/)).toContain('READY');
}, 2 * PATIENCE_MS);
afterAll(() => box.close());

test.each(JOBS.flatMap(({ checks }) => [...checks.keys()]))(
  '%s',
  async (name) => {
    guest.stdin.write(`${name}\n`);
    const output = await outputUpTo(/^(PASSED|FAILED) .*\n/m);
    // Jest tells nothing before the last check has ended.
    process.stdout.write(output);
    expect(output).toContain(`PASSED ${name}\n`);
  },
  2 * PATIENCE_MS,
);
