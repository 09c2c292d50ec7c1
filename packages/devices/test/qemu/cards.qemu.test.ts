// Real kernel drivers, in an emulated machine. guest.mjs holds the checks.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { Sandbox } from '@pipeloom/testkit';
import { boot } from './machine.js';

const box = new Sandbox();
const script = fileURLToPath(new URL('guest.mjs', import.meta.url));
const CHECKS = [...readFileSync(script, 'utf8').matchAll(/^await check\(\s*'(.*?)'/gm)].map(
  ([, name]) => name,
);
let output: string;

beforeAll(async () => {
  output = (await (await boot(box, script)).exit(1_500_000)).stdout.replaceAll('\r', '');
}, 1_600_000);
afterAll(() => box.close());

test.each(CHECKS)('%s', (name) => {
  expect(output).toContain(`CHECK ${name}\nPASSED`);
});
