// The life of a whole server: starting, sharing a machine, and leaving nothing behind.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { childrenOf, debian, Desk, noise, ours, startDaemon, startUp, until } from '@pipeloom/testkit';

let desk: Desk;
beforeEach(() => void (desk = new Desk()));
afterEach(() => desk.close());

const isGone = (pid: number) =>
  !existsSync(`/proc/${pid}`) || / Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
const leftInRuntimeDir = () =>
  readdirSync(desk.runtimeDir, { recursive: true }).filter((name) => name !== 'pulse');

test.each(['SIGINT', 'SIGTERM'] as const)(
  'up has a fallback sink when ready, and leaves nothing after %s',
  async (signal) => {
    const up = await startUp(desk);
    const services = childrenOf(up.pid);
    expect([...services.keys()].sort()).toEqual(['daemon', 'pulse-server', 'session-manager']);
    expect(await desk.pactl('get-default-sink')).toBe('auto_null');
    expect((await up.stop(signal)).code).toBe(0);
    expect([...services.values()].filter((pid) => !isGone(pid))).toEqual([]);
    expect(leftInRuntimeDir()).toEqual([]);
  },
);

test('a killed supervisor orphans nothing, and the next starts over stale sockets', async () => {
  const first = await startUp(desk);
  const services = childrenOf(first.pid);
  first.signal('SIGSTOP');
  process.kill(services.get('daemon')!, 'SIGKILL');
  first.signal('SIGKILL');
  await until('the end of the services', () => [...services.values()].every(isGone));
  expect(existsSync(desk.nativeSocket)).toBe(true);
  desk.dropIn(
    'pipewire.conf',
    `context.objects = [ { factory = adapter, args = { factory.name = support.null-audio-sink, node.name = mine } } ]`,
  );
  const second = await startUp(desk);
  expect(second.stderr).not.toContain('private');
  expect(await desk.pactl('get-default-sink')).toBe('mine');
});

test("up leaves a live server's sockets alone, and prints how to reach its own", async () => {
  await startDaemon(desk, 'debian');
  const up = await startUp(desk);
  await up.waitForOutput('ready');
  const exports = up.stdout.split('\n').filter((line) => line.startsWith('export '));
  const env = Object.fromEntries(exports.map((line) => line.slice('export '.length).split('=')));
  expect(await desk.debian('pw-cli', 'info', '0')).not.toContain('"pipeloom"');
  expect((await desk.run(debian('pw-cli'), ['info', '0'], { env })).stdout).toContain('"pipeloom"');
  expect((await desk.run(debian('pactl'), ['get-default-sink'], { env })).stdout).toBe('auto_null\n');
});

test('run works twice at once in an empty environment, and passes on the exit code', async () => {
  const empty = Object.fromEntries(Object.keys(desk.env).map((name) => [name, undefined]));
  const script = `"$1" "$2" "$3" && echo "$PIPEWIRE_RUNTIME_DIR" && exit 7`;
  const args = [
    'run',
    '--',
    '/bin/sh',
    '-c',
    script,
    'sh',
    ...ours('pw-play').argv,
    desk.wav(noise({ frames: 480 })),
  ];
  const outcomes = await Promise.all([1, 2].map(() => desk.attempt(ours('pipeloom'), args, { env: empty })));
  const folders = outcomes.map(({ stdout }) => stdout.trim());
  expect(outcomes.map(({ code }) => code)).toEqual([7, 7]);
  expect(new Set(folders).size).toBe(2);
  expect(folders.filter(existsSync)).toEqual([]);
});

test('run passes on a signal, and names a command that does not exist', async () => {
  const script = `trap 'exit 9' TERM; echo waiting; while :; do sleep 0.05; done`;
  const run = desk.spawn(ours('pipeloom'), ['run', '--', '/bin/sh', '-c', script]);
  await run.waitForOutput('waiting');
  expect((await run.stop('SIGTERM')).code).toBe(9);
  const { code, stderr } = await desk.attempt(ours('pipeloom'), ['run', '--', 'no-such-program']);
  expect([code, stderr]).toEqual([
    127,
    expect.stringContaining('cannot run no-such-program: no such command\n'),
  ]);
});

test('up gives up on a service that keeps dying, and says so', async () => {
  const up = await startUp(desk);
  desk.dropIn('pipewire-pulse.conf', 'pulse.properties = { server.address = [ "nonsense:" ] }');
  process.kill(childrenOf(up.pid).get('pulse-server')!, 'SIGKILL');
  const { code, stderr } = await up.exit();
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/giving up: the pulse-server died 8 times in a row/),
  ]);
  expect(leftInRuntimeDir()).toEqual([]);
});
