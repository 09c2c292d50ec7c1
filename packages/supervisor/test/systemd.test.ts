// A start by systemd's sockets. `npm run test:qemu` runs the units under systemd itself.
import { mkdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { connect } from '@pipeloom/client';
import {
  type Child,
  childrenOf,
  compileProbe,
  debian,
  Desk,
  type Environment,
  noise,
  ours,
  PROJECT_ROOT,
  startDaemon,
  until,
} from '@pipeloom/testkit';
import { MockCard, USB_HEADSET } from '../../devices/test/mock-card/index.js';

let desk: Desk;
beforeEach(() => void (desk = new Desk()));
afterEach(() => desk.close());

const unitSockets = () =>
  [
    ...readFileSync(join(PROJECT_ROOT, 'systemd/pipeloom.socket'), 'utf8').matchAll(/^ListenStream=%t(.*)/gm),
  ].map(([, path]) => desk.runtimeDir + path);

async function activate(sockets: string[], command: string, more: Environment = {}): Promise<Child> {
  mkdirSync(join(desk.runtimeDir, 'pulse'), { mode: 0o700 });
  const { argv, environment } = ours('pipeloom');
  const probe = await compileProbe(new URL('probes/activate.c', import.meta.url));
  const env = { NOTIFY_SOCKET: desk.path('notify'), ...more };
  const child = desk.spawn({ ...probe, environment }, [...sockets, '--', ...argv, command], { env });
  await child.waitForOutput('listening');
  return child;
}

const notices = ({ stdout }: Child) => stdout.match(/^notified .*/gm);

test('the program that starts the server finds a default sink, and systemd is told once', async () => {
  const up = await activate(unitSockets(), 'up');
  expect(await desk.pactl('get-default-sink')).toBe('auto_null');
  const recording = await desk.record('auto_null.monitor');
  const clip = noise({ frames: 12_000 });
  await desk.debian('paplay', desk.wav(clip));
  expect(await recording.finish()).toEqual(clip);
  await up.waitForOutput('notified');
  expect(notices(up)).toEqual(['notified READY=1']);
  expect(up.stderr).not.toMatch(/private|systemd|readiness/);
});

test('a PipeWire program that starts the server plays to its end', async () => {
  await activate(unitSockets(), 'up');
  const { stderr } = await desk.run(debian('pw-play'), ['-v', desk.wav(noise({ frames: 4800 }))]);
  expect(stderr).toMatch(/paused -> streaming.*stream drained/s);
});

test.each(['pw-play', 'paplay'])(
  '%s starts the server, and has the default card from its first sample, though another sink is ready sooner',
  async (player) => {
    const sooner = 'factory.name = support.null-audio-sink node.name = sooner media.class = Audio/Sink';
    desk.dropIn('pipewire.conf', `context.objects = [ { factory = adapter args = { ${sooner} } } ]`);
    // The headroom outlasts a busy test machine.
    const rule = `{ matches = [ { node.name = "~alsa_" } ] actions = { update-props = { api.alsa.headroom = 14000 } } }`;
    desk.dropIn('wireplumber.conf', `monitor.alsa.rules = [ ${rule} ]`);
    const card = await MockCard.plugInto(desk, USB_HEADSET);
    const up = await activate(unitSockets(), 'up', { ...card.env, PIPEWIRE_DEBUG: 'W,s-linking:I' });
    const clip = new Int16Array(2 * 12_000).fill(8000);
    await desk.debian(player, desk.wav(clip));
    expect(up.stderr.match(/(?<= goes to )\S+/g)).toEqual([expect.stringContaining('USB_Headset')]);
    const heard = () => card.played(0).filter((sample) => sample !== 0).length;
    await until('the whole clip', () => heard() >= clip.length);
    expect(heard()).toBe(clip.length);
  },
);

test('a program that comes while a service is dead waits for it, and the sockets outlast the server', async () => {
  const up = await activate(unitSockets(), 'up');
  await desk.pactl('info');
  await up.waitForOutput('notified');
  const inodes = () => unitSockets().map((path) => statSync(path).ino);
  const before = inodes();
  for (const [service, client, ...args] of [
    ['pulse-server', 'pactl', 'info'],
    ['daemon', 'pw-cli', 'info', '0'],
  ]) {
    const pid = childrenOf(up.pid).get(service)!;
    up.signal('SIGSTOP');
    process.kill(pid, 'SIGKILL');
    await until('its end', () => / Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8')));
    const waiting = desk.spawn(debian(client), args);
    // A connection that nobody has accepted has the listener's path, and no inode.
    const queued = new RegExp(` 0 ${desk.runtimeDir}/`);
    await until('a waiting client', () => queued.test(readFileSync('/proc/net/unix', 'utf8')));
    up.signal('SIGCONT');
    expect((await waiting.success()).stdout).toMatch(/Server Name: |core.implementation/);
  }
  expect((await up.stop()).code).toBe(0);
  expect(inodes()).toEqual(before);
  expect(notices(up)).toHaveLength(1);
});

test('the server makes the sockets that systemd has not, and names one that it does not know', async () => {
  const stray = desk.path('stray');
  const up = await activate([desk.pulseSocket, stray], 'up');
  await desk.pactl('info');
  expect(await desk.debian('pw-cli', 'info', '0')).toContain('core.implementation = "pipeloom"');
  expect(up.stderr).toContain(`systemd listens on ${stray}, which is served only if a config names it`);
});

test('beside another server it fails, where a private folder would leave the clients waiting', async () => {
  await startDaemon(desk, 'debian');
  const up = await activate([desk.pulseSocket], 'up');
  desk.spawn(debian('pactl'), ['info']);
  expect(await up.exit()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('another server is running'),
  });
});

test('one service alone takes its socket over, with the client that already waits on it', async () => {
  const daemon = await activate([desk.nativeSocket], 'daemon');
  const core = await connect({ remote: desk.nativeSocket });
  expect(core.info?.props.get('core.implementation')).toBe('pipeloom');
  core.close();
  await daemon.waitForOutput('notified READY=1');
});
