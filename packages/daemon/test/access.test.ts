// Sockets, their options, and what a restricted client can do.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { connect, GraphView, setParam } from '@pipeloom/client';
import { Link, Node, Permission } from '@pipeloom/protocol';
import { ObjectType, ParamId, pod } from '@pipeloom/spa';
import { type Child, debian, Desk, ours, Sandbox, startDaemon, startStack } from '@pipeloom/testkit';

const SOCKETS = `module.protocol-native.args = { sockets = [ { name = pipewire-0 } { name = pipewire-0-manager }
    { name = guest, mode = "0600", owner = ${process.getuid!()}, props = { my.door = side }, ownr = nobody } ] }
  module.access.args = { access.socket = { pipewire-0 = default, pipewire-0-manager = unrestricted, guest = picky } }`;
const desk = new Desk();
let manager: GraphView;
let daemon: Child;

beforeAll(async () => {
  desk.dropIn('pipewire.conf', SOCKETS);
  desk.dropIn(
    'wireplumber.conf',
    'access.rules = [ { matches = [ { pipewire.sec.engine = org.flatpak } ] actions = { update-props = { default_permissions = rx } } } ]',
  );
  ({ daemon } = await startStack(desk, 'ours'));
  for (const name of ['open', 'secret']) await desk.sink(name);
  manager = await GraphView.open(await connect({ remote: desk.managerSocket }), { Client: [], Node: [] });
});
afterAll(() => {
  manager.core.close();
  return desk.close();
});

const idOf = (name: string) => manager.all('Node').find(({ props }) => props.get('node.name') === name)!.id;

test("a socket's unknown option is logged", () => {
  expect(daemon.stderr).toMatch(/the socket guest: unknown key .*ownr.*did you mean .*owner/);
});

test('a restricted client waits for its rights, sees only what it is given, and cannot raise them', async () => {
  expect(statSync(join(desk.runtimeDir, 'guest')).mode & 0o777).toBe(0o600);
  const claims = {
    'application.name': 'guest',
    'pipewire.access': 'unrestricted',
    'pipewire.sec.uid': 4242,
    'pipewire.sec.socket': 'pipewire-0-manager',
  };
  const connecting = connect({ remote: join(desk.runtimeDir, 'guest'), props: claims });
  const client = await manager.until(() =>
    manager.all('Client').find(({ props }) => props.get('application.name') === 'guest'),
  );
  expect(Object.fromEntries(client.props)).toMatchObject({
    'pipewire.access': 'picky',
    'my.door': 'side',
    'pipewire.sec.uid': String(process.getuid!()),
    'pipewire.sec.pid': String(process.pid),
  });
  const factory = manager.all('Factory').find(({ props }) => props.get('factory.name') === 'link-factory')!;
  const grants = [
    [0, Permission.All],
    [client.id, Permission.All],
    [factory.id, Permission.Read],
    [idOf('open'), Permission.Read],
  ];
  await client.proxy!.request('updatePermissions', {
    permissions: grants.map(([id, permissions]) => ({ id, permissions })),
  });

  const guest = await connecting;
  const view = await GraphView.open(guest);
  await guest.client.request('updateProperties', { props: new Map([['pipewire.access', 'unrestricted']]) });
  await guest.client.request('updatePermissions', {
    permissions: [{ id: 0xffffffff, permissions: Permission.All }],
  });
  await view.settled();
  expect(view.all('Node').map(({ id }) => id)).toEqual([idOf('open')]);
  await expect(view.bind({ kind: 'Node', id: idOf('secret') }).bound()).rejects.toMatchObject({
    code: 'ENOENT',
  });
  await expect(
    setParam(view.bind({ kind: 'Node', id: idOf('open') }), pod.object(ObjectType.Props, ParamId.Props)),
  ).rejects.toMatchObject({ code: 'EACCES' });
  await expect(view.destroy(idOf('open'))).rejects.toMatchObject({ code: 'EPERM' });
  await expect(guest.createObject('adapter', Node).bound()).rejects.toThrow('unknown factory');
  await expect(
    guest
      .createObject('link-factory', Link, { 'link.output.node': 'secret', 'link.input.node': 'open' })
      .bound(),
  ).rejects.toThrow('unknown output port');

  await client.proxy!.request('updatePermissions', { permissions: [{ id: idOf('open'), permissions: 0 }] });
  await view.until(() => view.all('Node').length === 0);
  guest.close();
});

test('pw-container gives its program a socket whose clients may look and not touch', async () => {
  const pwCli = debian('pw-cli').argv[0];
  const script = desk.write(
    'inside.sh',
    `${pwCli} ls Client; ${pwCli} set-param secret Props '{ mute = true }'`,
  );
  const { stdout } = await desk.run(debian('pw-container'), ['--', `/bin/sh ${script}`], {
    env: { TMPDIR: desk.path('tmp') },
  });
  expect(stdout).toContain('pipewire.access = "restricted"');

  expect(await desk.pactl('get-sink-mute', 'secret')).toBe('Mute: no');
});

test("a security context's socket cannot take the name of another", async () => {
  const script = desk.write('list.sh', `${debian('pw-cli').argv[0]} ls Client`);
  const props = '{ pipewire.sec.socket = borrowed, pipewire.client.access = marked }';
  const { stdout } = await desk.run(debian('pw-container'), ['-P', props, '--', `/bin/sh ${script}`], {
    env: { TMPDIR: desk.path('tmp') },
  });
  expect(stdout).toContain('"marked"');
  expect(stdout).not.toContain('borrowed');
});

test('PIPEWIRE_CORE names the sockets, and PIPEWIRE_REMOTE may be a list', async () => {
  const other = new Sandbox();
  await startDaemon(other, 'ours', { env: { PIPEWIRE_CORE: 'other' } });
  const env = { PIPEWIRE_REMOTE: '[ absent other ]' };
  const outputs = await Promise.all(
    [debian('pw-cli'), ours('pw-cli')].map((program) => other.run(program, ['info', '0'], { env })),
  ).finally(() => other.close());
  for (const { stdout } of outputs) expect(stdout).toContain('name: "other"');
});
