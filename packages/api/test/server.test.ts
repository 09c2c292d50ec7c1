// `startServer`, as the program that calls it sees it.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { childrenOf, Desk, node, PROJECT_ROOT, until } from '@pipeloom/testkit';
import { connect, startServer } from 'pipeloom';

let desk: Desk;
let stop: AbortController;
beforeEach(() => {
  desk = new Desk();
  stop = new AbortController();
});
afterEach(() => {
  stop.abort();
  return desk.close();
});

const isGone = (pid: number) =>
  !existsSync(`/proc/${pid}`) || / Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));

test('it puts no handler or log line into the program, and goes when that is killed', async () => {
  desk.dropIn('pipewire.conf', 'context.properties = { log.level = 3 }');
  const script = `
    import { startServer } from '${join(PROJECT_ROOT, 'lib/api.js')}';
    const { remote } = await startServer();
    console.log(JSON.stringify({ remote, signals: process.eventNames().filter((name) => /^SIG/.test(String(name))) }));`;
  const program = desk.spawn(node(desk.write('program.mjs', script)));
  const { remote, signals } = JSON.parse((await program.waitForOutput(/^\{.*\}$/m))[0]);
  const [keeper] = childrenOf(program.pid).values();
  const services = childrenOf(keeper!);
  expect([...services.keys()].sort()).toEqual(['daemon', 'pulse-server', 'session-manager']);
  expect([signals, existsSync(remote)]).toEqual([[], true]);

  expect((await program.stop('SIGKILL')).stderr).toBe('');
  await until('the end of the server', () => [keeper!, ...services.values()].every(isGone));
  expect(readdirSync(desk.runtimeDir)).toEqual([]);
});

test('it reads the config that env names, and a signal closes it', async () => {
  desk.dropIn('pipewire.conf', 'context.properties = { core.name = mine }');
  const server = await startServer({ env: desk.env, signal: stop.signal });
  const folder = dirname(server.remote);
  expect(server).toEqual({
    remote: join(folder, 'mine'),
    env: {
      PIPEWIRE_RUNTIME_DIR: folder,
      PIPEWIRE_REMOTE: 'mine',
      PULSE_SERVER: `unix:${folder}/pulse/native`,
    },
    close: expect.any(Function),
  });
  const loom = await connect({ remote: server.remote });
  const binaries = loom.objects('client').map(({ properties }) => properties['application.process.binary']);
  expect(binaries).toContain('pipeloom');
  await loom.close();
  stop.abort();
  await until('the end of the server', () => !existsSync(folder));
  await server.close();
});

test('a start that fails or is aborted rejects with its cause, and leaves nothing', async () => {
  const starting = startServer({ env: desk.env, signal: stop.signal });
  stop.abort(new Error('changed my mind'));
  await expect(starting).rejects.toThrow('changed my mind');
  await expect(startServer({ env: desk.env, signal: stop.signal })).rejects.toThrow('changed my mind');

  desk.dropIn('pipewire-pulse.conf', 'pulse.properties = { server.address = [ "nonsense:" ] }');
  await expect(startServer({ env: desk.env })).rejects.toMatchObject({
    code: 'ECHILD',
    message: expect.stringMatching(
      /^the server has not started: .*nonsense.*\npipeloom: cannot start: the pulse-server exited with code 1$/s,
    ),
  });
  expect(readdirSync(desk.runtimeDir)).toEqual([]);
});
