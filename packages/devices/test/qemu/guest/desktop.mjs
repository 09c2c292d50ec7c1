// The steps of docs/install.md under systemd's own user manager, with the limits of an ordinary user.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { childrenOf, debian, ours, PROJECT_ROOT, referencePath, shell, until } from '@pipeloom/testkit';
import { Bench } from './bench.mjs';
import { plugOnly } from './hardware.mjs';

const LIMIT = 20;
const UNITS = ['pipeloom.socket', 'pipeloom.service'];
const LIBRARIES = ['lib/x86_64-linux-gnu', 'usr/lib/x86_64-linux-gnu', 'usr/lib/x86_64-linux-gnu/systemd']
  .map((folder) => referencePath(folder, 'qemu'))
  .join(':');
let desk;

const systemctl = async (...args) => {
  const program = { name: 'systemctl', argv: [referencePath('bin/systemctl', 'qemu'), '--user'] };
  return (await desk.run(program, args, { env: { LD_LIBRARY_PATH: LIBRARIES } })).stdout.trim();
};
const show = (property) => systemctl('show', '--value', '-p', property, 'pipeloom.service');

export async function setUp() {
  await plugOnly('dummy');
  // With two emulated processors, the kernel has locked up while systemd started.
  writeFileSync('/sys/devices/system/cpu/cpu1/online', '0');
  desk = new Bench([]);
  // The guest's root is a chroot, where systemctl would do nothing.
  desk.env.SYSTEMD_IGNORE_CHROOT = '1';
  // A user manager looks for this to know that systemd has booted the machine.
  mkdirSync('/run/systemd/system', { recursive: true });
  mkdirSync(desk.path('bin'));
  symlinkSync(ours('pipeloom').argv[1], desk.path('bin/pipeloom'));
  const log = desk.path('log');
  desk.write(
    'config/systemd/user/pipeloom.service.d/slow.conf',
    `[Service]\nEnvironment=PATH=${desk.path('bin')}:${desk.env.PATH}\nTimeoutStartSec=600\nStandardError=append:${log}\n`,
  );
  const env = {
    LD_LIBRARY_PATH: `${LIBRARIES}:${desk.env.LD_LIBRARY_PATH}`,
    SYSTEMD_UNIT_PATH: `${desk.path('config/systemd/user')}:${referencePath('usr/lib/systemd/user', 'qemu')}`,
    SYSTEMD_GENERATOR_PATH: desk.path('none'),
    SYSTEMD_ENVIRONMENT_GENERATOR_PATH: desk.path('none'),
  };
  // Root is above the limit only by a capability.
  const asUser = `prlimit --rtprio=0:${LIMIT} setpriv --bounding-set=-sys_nice --inh-caps=-sys_nice`;
  const manager = referencePath('lib/systemd/systemd', 'qemu');
  desk.up = desk.spawn(shell(`exec ${asUser} "$1" --user --log-target=console`), [manager], { env });
  desk.keepRunning();
  await until('systemd', () => systemctl('show', '-p', 'Version'));
  await systemctl('link', ...UNITS.map((unit) => `${PROJECT_ROOT}systemd/${unit}`));
  await systemctl('enable', ...UNITS);
  await systemctl('start', 'pipeloom.socket');
  const close = desk.close.bind(desk);
  desk.close = () => systemctl('stop', ...UNITS).finally(close);
}

/** The real-time priority of the daemon's data thread. */
async function priority() {
  const pid = childrenOf(Number(await show('MainPID'))).get('daemon');
  const stats = readdirSync(`/proc/${pid}/task`).map((id) =>
    readFileSync(`/proc/${pid}/task/${id}/stat`, 'utf8'),
  );
  return Number(
    stats
      .find((stat) => stat.includes('(data-loop)'))
      .split(') ')[1]
      .split(' ')[37],
  );
}

export const checks = new Map();

checks.set(
  'under systemd, the first program starts the server, and the card is the default when it is active',
  async () => {
    assert.equal(await systemctl('is-enabled', 'pipeloom.socket'), 'enabled');
    assert.equal(await show('ActiveState'), 'inactive');
    // An emulated start can take longer than libpulse waits, and pw-cli has no such limit.
    await desk.debian('pw-cli', 'info', '0');
    await until('the service', async () => (await show('ActiveState')) === 'active');
    assert.match(await desk.pactl('get-default-sink'), /snd_dummy/);
    await systemctl('stop', 'pipeloom.service');
    assert.deepEqual([await show('ActiveState'), await show('Result')], ['inactive', 'success']);
    await systemctl('start', 'pipeloom.service');
    assert.match(await desk.pactl('get-default-sink'), /snd_dummy/);
  },
);

checks.set('the data thread takes what RLIMIT_RTPRIO allows, and gives it up in freewheel', async () => {
  await systemctl('start', 'pipeloom.service');
  assert.equal(await priority(), LIMIT);
  assert.match(readFileSync(desk.path('log'), 'utf8'), /priority 20, not 88: RLIMIT_RTPRIO allows no more/);
  await desk.sink('fast');
  const args = ['-d', 'fast.monitor', '--property=node.group=pipewire.freewheel'];
  const recorder = desk.spawn(shell('exec "$@" > /dev/null'), [debian('parec').argv[0], ...args]);
  await until('normal priority', async () => (await priority()) === 0);
  await recorder.stop();
  await until('real-time priority', async () => (await priority()) === LIMIT);
});
