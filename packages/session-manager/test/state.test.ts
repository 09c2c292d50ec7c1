// What is remembered, and what becomes of the files that hold it.
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { Desk, node, PROJECT_ROOT, startStack, startUp, until } from '@pipeloom/testkit';
import { decodeEntries } from '../src/state/format.js';

let desk: Desk;
beforeEach(() => void (desk = new Desk()));
afterEach(() => desk.close());

const stateFile = (name: string) => desk.path('state/pipeloom', `${name}.msgpack`);
const volumeOf = async (name: string) =>
  /"(\d+%)"/.exec(JSON.stringify((await desk.sinkInput(name))?.volume))?.[1];
const defaultIs = (name: string) =>
  until(`${name} as the default`, async () => (await desk.pactl('get-default-sink')) === name);

test("the default sink and an application's volume survive a restart, and a sink that leaves and returns", async () => {
  const up = await startUp(desk);
  for (const name of ['a', 'b']) await desk.sink(name);
  await desk.pactl('set-default-sink', 'b');
  await desk.pactl('set-sink-input-volume', (await desk.playTone('player')).index, '40%');
  await until('the saved volume', async () => (await desk.ours('pipeloom', 'state')).includes('player'));
  await up.stop();

  await startUp(desk);
  await desk.sink('a');
  for (let round = 0; round < 2; round++) {
    await defaultIs('a');
    const module = await desk.sink('b');
    await defaultIs('b');
    const { child } = await desk.playTone('player');
    expect(await volumeOf('player')).toBe('40%');
    await child.destroy();
    await desk.pactl('unload-module', module);
  }
  expect(await desk.ours('pipeloom', 'state', 'clear', 'streams', 'player')).toBe('Cleared 1 entry.\n');
  await desk.playTone('player');
  expect(await volumeOf('player')).toBe('100%');
});

test('a file of version 1 opens, a damaged one is set aside, and one of a later version is left alone', async () => {
  // { format: "pipeloom-state", version: 1, entries: [["audio.sink", ["b"]]] }
  const version1 =
    '83a6666f726d6174ae706970656c6f6f6d2d7374617465a776657273696f6e01a7656e74726965739192aa617564696f2e73696e6b91a162';
  const version9 = Buffer.from(version1.replace('6f6e01', '6f6e09'), 'hex');
  desk.write('state/pipeloom/defaults.msgpack', Buffer.from(version1, 'hex'));
  desk.write('state/pipeloom/streams.msgpack', 'half a fi');
  desk.write('state/pipeloom/settings.msgpack', version9);
  const up = await startUp(desk);
  for (const name of ['a', 'b']) await desk.sink(name);
  await defaultIs('b');
  await desk.ours('wpctl', 'settings', '--save', 'device.restore-routes', 'false');
  await up.stop();
  const aside = /it is kept as (\S+)/.exec(up.stderr)![1];
  expect([readFileSync(aside, 'utf8'), readFileSync(stateFile('settings'))]).toEqual(['half a fi', version9]);
});

test('a file stays whole when the writer is killed in the middle of its writes', async () => {
  const format = pathToFileURL(join(PROJECT_ROOT, 'packages/session-manager/dist/state/format.js')).href;
  const writer = desk.write(
    'writer.mjs',
    `import { encodeEntries, replaceFile } from '${format}';
    for (let n = 0; ; n++) { await replaceFile(process.argv[2], encodeEntries(new Map([['key', 'x'.repeat(2e6 + n)]]))); console.log(n); }`,
  );
  for (let writes = 1; writes <= 5; writes++) {
    const child = desk.spawn(node(writer), [stateFile('big')]);
    await child.waitForOutput(`${writes}\n`);
    await child.stop('SIGKILL');
    expect(String(decodeEntries(readFileSync(stateFile('big'))).get('key')).length).toBeGreaterThanOrEqual(
      2e6,
    );
  }
});

test('on a full disk the file keeps what it had, and sound goes on', async () => {
  const { sessionManager } = await startStack(desk, 'ours');
  for (const name of ['a', 'b']) await desk.sink(name);
  await desk.pactl('set-default-sink', 'b');
  const before = await until('the file', () => readFileSync(stateFile('defaults')));
  // The draft of the next version goes to a device that is always full.
  symlinkSync('/dev/full', `${stateFile('defaults')}.new-${sessionManager!.pid}`);
  await desk.pactl('set-default-sink', 'a');
  await sessionManager!.waitForOutput(/cannot save .*no space left/);
  expect(readFileSync(stateFile('defaults'))).toEqual(before);
  await desk.playTone('tone');
  expect(await desk.sinkOf('tone')).toBe('a');
});
