// A throw in what runs for one client or stream ends that one, and the server goes on.
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { type Child, debian, Desk, node, noise, startStack, until } from '@pipeloom/testkit';

const desk = new Desk();
let server: Child;
let bystander: Child;

beforeAll(async () => {
  await startStack(desk, { daemon: 'ours', sessionManager: 'ours' });
  server = desk.spawn(node(fileURLToPath(new URL('probes/faulty-server.mjs', import.meta.url))));
  await server.waitForOutput('ready');
  for (const name of ['a', 'b', 'c']) await desk.sink(name);
  bystander = desk.spawn(debian('pacat'), ['-v', '-d', 'c', '--client-name=bystander', '/dev/zero']);
  await bystander.waitForOutput('Stream started');
});
afterAll(() => desk.close());

const start = (program: string, name: string, ...args: string[]) =>
  desk.spawn(debian(program), ['-v', `--client-name=${name}`, '--latency-msec=50', ...args]);

async function expectContained(name: string, victim: Child): Promise<void> {
  await server.waitForOutput(`planted in ${name}`);
  await victim.exit();
  expect(server.stderr).toMatch(new RegExp(`${name} \\(pid \\d+\\).* hit an internal error`));
  await until('the end of its stream', async () => (await desk.list('sink-inputs')).length === 1);
  expect(await desk.sinkOf('bystander')).toBe('c');
  expect(bystander.running).toBe(true);
}

test('in the request for more audio', () =>
  expectContained('takeMissing', start('pacat', 'takeMissing', '/dev/zero')));

test('in the delivery of a recording', () =>
  expectContained('resume', start('parec', 'resume', '-d', 'a.monitor')));

test('right after a reply', () => expectContained('announce', start('pacat', 'announce', '/dev/zero')));

test('in the idle timer', () => {
  const player = start('pacat', 'reviewActivity', '--property=pulse.idle.timeout=0.1');
  player.stdin.write(Buffer.alloc(19_200));
  return expectContained('reviewActivity', player);
});

test('on a change of links', async () => {
  const { child, index } = await desk.playTone('reviewLinks', '-d', 'a');
  // The stream may end before the move is confirmed, or after.
  await desk.attempt(debian('pactl'), ['move-sink-input', index, 'b']);
  await expectContained('reviewLinks', child);
});

test('in the clearing up after a client', async () => {
  const { child } = await desk.playTone('close');
  child.signal('SIGKILL');
  await expectContained('close', child);
  expect(await desk.pactl('list', 'clients')).not.toContain('application.name = "close"');
});

test('sound is whole afterwards', async () => {
  const recording = await desk.record('a.monitor');
  const clip = noise({ frames: 4000 });
  await desk.debian('paplay', '-d', 'a', desk.wav(clip));
  expect(await recording.finish()).toEqual(clip);
});
