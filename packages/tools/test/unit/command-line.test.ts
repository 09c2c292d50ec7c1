// What every tool does without a server: help, version, and one clear line for each mistake.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { encodeWav, noise, ours, PROJECT_ROOT, Sandbox } from '@pipeloom/testkit';

const TOOLS = readdirSync(join(PROJECT_ROOT, 'packages/tools/bin'))
  .map((file) => file.replace('.js', ''))
  .filter((name) => name !== 'pipeloom');

const box = new Sandbox();
beforeAll(() => {
  box.write('clip.wav', encodeWav(noise({ frames: 100 })));
  box.write('letter.wav', 'Dear reader, this is no sound.\n');
});
afterAll(() => box.close());

test.each(TOOLS)('node_modules/.bin/%s has --help with an example, and --version', async (name) => {
  const program = { name, argv: [join(PROJECT_ROOT, 'node_modules/.bin', name)] } as const;
  const [help, version] = await Promise.all([box.run(program, ['--help']), box.run(program, ['--version'])]);
  expect(help.stdout).toMatch(new RegExp(`Usage: ${name} [^]*Examples:\\n +${name} `));
  expect(version.stdout).toMatch(new RegExp(`^${name} \\(pipeloom\\) \\d+\\.\\d+\\.\\d+\\n$`));
});

test.each([
  ['pw-play absent.wav', 'cannot open "absent.wav": no such file or directory'],
  ['pw-play letter.wav', 'cannot read audio from "letter.wav": Format not recognised'],
  ['pw-play clip.wav', 'no server is running at'],
  ['pw-dump', 'no server is running at'],
  ['pw-play --loud clip.wav', 'Unknown argument: loud (see pw-play --help)'],
  ['pw-dump -x', 'Unknown argument: x'],
  ['pw-play', 'name a file'],
  ['pw-cat clip.wav', 'give --playback or --record'],
  ['pw-cat -p --dsd clip.wav', '--dsd is not supported'],
  ['pw-play --latency soon clip.wav', '--latency takes frames'],
  ['pw-play --channel-map FL,UP clip.wav', '--channel-map takes'],
  ['pw-play --channels 1 clip.wav', '"clip.wav" has 2 channels'],
  ['pw-play -P {a=[} clip.wav', '--properties:1:'],
  ['pw-dot -j letter.wav', 'cannot read a graph from "letter.wav"'],
  ['wpctl set-volume 5 loud', "'loud' is not a volume"],
  ['wpctl louder', 'Unknown command: louder'],
])('%s fails with one line', async (line, cause) => {
  const [name = '', ...args] = line.split(' ');
  const { code, stdout, stderr } = await box.attempt(ours(name), args);
  expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
  expect(stderr).toMatch(new RegExp(`^${name}: .+\\n$`));
  expect(stderr).toContain(cause);
});

test('pw-record leaves an old file alone when there is no server', async () => {
  const path = box.write('precious.wav', 'the only take');
  expect((await box.attempt(ours('pw-record'), [path])).code).toBe(1);
  expect(readFileSync(path, 'utf8')).toBe('the only take');
});
