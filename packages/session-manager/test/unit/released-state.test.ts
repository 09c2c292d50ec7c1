import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from '@jest/globals';
import { ours, Sandbox } from '@pipeloom/testkit';

const RELEASED = fileURLToPath(new URL('../released/0.1.0/', import.meta.url));
const box = new Sandbox();
afterAll(() => box.close());

test('the state files of 0.1.0 open whole, and none is set aside or rewritten', async () => {
  const folder = box.path('state/pipeloom');
  cpSync(RELEASED, folder, { recursive: true });
  const { stdout, stderr } = await box.run(ours('pipeloom'), ['state']);
  expect([stdout, stderr]).toEqual([readFileSync(`${RELEASED}listing.txt`, 'utf8'), '']);
  const contents = (path: string) => readdirSync(path).map((name) => [name, readFileSync(`${path}/${name}`)]);
  expect(contents(folder)).toEqual(contents(RELEASED));
});
