// A script waits for a tool's first output and then stops it. However quick the script is, the tool ends well.
import { expect, test } from '@jest/globals';
import { ours } from '@pipeloom/testkit';
import { Studio } from './support/studio.js';

/** Makes the process get SIGINT before its first write to standard output has returned. */
const INTERRUPTER = `
const { write } = process.stdout;
process.stdout.write = function (...args) {
  process.stdout.write = write;
  const result = write.apply(this, args);
  process.kill(process.pid, 'SIGINT');
  return result;
};`;

const studio = new Studio('ours');

test.each([
  ['pw-mon', 'node.name = "speakers"'],
  ['pw-dump --monitor', '"node.name": "speakers"'],
  ['pw-link --monitor -i', '= speakers:playback_FL'],
  ['pw-metadata --monitor', 'Found "default" metadata'],
  ['pw-cli --monitor ls Node', 'node.name = "speakers"'],
  ['pw-top -b', 'speakers'],
])('%s ends with code 0 on a SIGINT that meets its first output', async (line, printed) => {
  const [name = '', ...args] = line.split(' ');
  const env = { NODE_OPTIONS: `--require ${studio.box.write('interrupter.cjs', INTERRUPTER)}` };
  const { code, signal, stdout, stderr } = await studio.box.attempt(ours(name), args, { env });
  expect({ code, signal, stderr }).toEqual({ code: 0, signal: null, stderr: '' });
  expect(stdout).toContain(printed);
});
