// The settings of a process and its data thread, as /proc shows them.
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import {
  type Child,
  debian,
  Desk,
  node,
  noise,
  ours,
  type Program,
  shell,
  startDaemon,
  startStack,
  until,
} from '@pipeloom/testkit';

let desk: Desk;
beforeEach(() => void (desk = new Desk()));
afterEach(() => desk.close());

const proc = (...parts: (string | number)[]) => readFileSync(['/proc', ...parts].join('/'), 'latin1');
const field = (status: string, name: string) => new RegExp(`^${name}:\\s*(\\S+)`, 'm').exec(status)![1];
const LAST_CPU = /\d+$/.exec(field(proc('self/status'), 'Cpus_allowed_list'))![0];
const SCHED_FIFO = 1;

async function threadOf({ pid }: Child, name = 'data-loop') {
  const task = await until(`the thread ${name}`, () =>
    readdirSync(`/proc/${pid}/task`)
      .map((tid) => `${pid}/task/${tid}`)
      .find((each) => proc(each, 'comm').trim() === name),
  );
  const [priority, policy] = proc(task, 'stat').split(') ')[1].split(' ').slice(37, 39).map(Number);
  return {
    task,
    priority: policy === SCHED_FIFO ? priority : 0,
    cpus: field(proc(task, 'status'), 'Cpus_allowed_list'),
  };
}

/** The mappings that are locked, all of which must be so only as they are touched. */
function locked({ pid }: Child): string[] {
  const entries = proc(pid, 'smaps')
    .split(/^(?=\w+-\w+ )/m)
    .filter((entry) => /^VmFlags:.* lo /m.test(entry));
  expect(entries.filter((entry) => !/^VmFlags:.* lf /m.test(entry) || / ---p /.test(entry))).toEqual([]);
  return entries.map((entry) => entry.split('\n')[0].split(/\s+/).slice(5).join(' '));
}

/** Either the thread has the priority, or this machine gives it to no one and the log says so. */
async function expectPriority(child: Child, priority: number, name?: string): Promise<void> {
  const { code } = await desk.attempt(shell(`chrt -f ${priority} true`));
  if (code !== 0) await child.waitForOutput(`cannot set real-time priority ${priority}`);
  expect((await threadOf(child, name)).priority).toBe(code === 0 ? priority : 0);
}

/** Root is above the limit only by a capability, which it gives up here. */
function withLockLimit(bytes: number, { argv, ...program }: Program): Program {
  const drop =
    process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-ipc_lock', '--inh-caps=-ipc_lock'] : [];
  return { ...program, argv: ['/usr/bin/prlimit', `--memlock=${bytes}`, ...drop, ...argv] };
}

test('each service and a client take their own settings', async () => {
  const settings = (name: string, more: string) =>
    `context.properties = { thread.name = ${name}, thread.affinity = [ ${LAST_CPU} ] ${more} }`;
  desk.dropIn('pipewire.conf', `${settings('one', '')} module.rt.args = { rt.prio = 21 }`);
  desk.dropIn('pipewire-pulse.conf', settings('two', 'loop.rt-prio = 22, mem.allow-mlock = false'));
  desk.dropIn(
    'wireplumber.conf',
    `${settings('three', 'loop.rt-prio = 23')} context.modules = [ { name = libpipewire-module-loopback } ]`,
  );
  desk.dropIn('client.conf', settings('four', 'loop.rt-prio = 24'));
  const { daemon, pulseServer, sessionManager } = await startStack(desk, 'ours');
  await desk.record('auto_null.monitor');
  const client = desk.spawn(ours('pw-record'), [desk.path('out.wav')]);

  const children = { one: daemon, two: pulseServer!, three: sessionManager!, four: client };
  for (const [index, [name, child]] of Object.entries(children).entries()) {
    expect((await threadOf(child, name)).cpus).toBe(LAST_CPU);
    expect(field(proc(child.pid, 'status'), 'Cpus_allowed_list')).toBe(
      field(proc('self/status'), 'Cpus_allowed_list'),
    );
    await expectPriority(child, 21 + index, name);
  }
  expect(locked(daemon)).toContainEqual(expect.stringContaining('/memfd:pipeloom-activation'));
  expect(locked(daemon)).not.toContain(process.execPath);
  expect(locked(pulseServer!)).toEqual([]);
});

test('a thread gives up its priority for as long as one of its nodes freewheels', async () => {
  const { daemon, pulseServer } = await startStack(desk, 'ours');
  const usual = (await threadOf(daemon)).priority;
  const has = (child: Child, priority: number) =>
    until(`priority ${priority}`, async () => (await threadOf(child)).priority === priority);
  await expectPriority(daemon, 88);
  await desk.sink('out');
  const tone = await desk.playTone('tone', '-d', 'out');
  const own = (await threadOf(pulseServer!)).priority;
  const args = ['-d', 'out.monitor', '--property=node.group=pipewire.freewheel'];
  const recorder = desk.spawn(shell('exec "$@" > /dev/null'), [debian('parec').argv[0], ...args]);
  await Promise.all([has(daemon, 0), has(pulseServer!, 0)]);
  await Promise.all([recorder.stop(), tone.child.stop()]);
  await Promise.all([has(daemon, usual), has(pulseServer!, own)]);
});

test.each([
  'context.properties = { loop.rt-prio = 0 }',
  'context.properties = { module.rt = false }',
  'module.rt.args = { rlimits.enabled = false }',
])('with %s the data thread is not real-time, and nothing is said of that', async (setting) => {
  desk.dropIn('pipewire.conf', setting);
  const daemon = await startDaemon(desk, 'ours');
  expect((await threadOf(daemon)).priority).toBe(0);
  expect((await daemon.stop()).stderr).toBe('');
});

test('what the system refuses is one line each, and the daemon runs', async () => {
  desk.dropIn(
    'pipewire.conf',
    `context.properties = { thread.affinity = [ 1023 ] }
     module.rt.args = { rt.time.soft = 200000, rt.time.hard = 200000, uclamp.min = 600, uclamp.max = 500 }`,
  );
  const daemon = await startDaemon(desk, 'ours');
  await daemon.waitForOutput('thread.affinity has no effect: cannot run on CPU 1023: invalid argument');
  await daemon.waitForOutput('rt.time.hard has no effect');
  const limitOf = (pid) => /Max realtime timeout.*/.exec(proc(pid, 'limits'))![0];
  expect(limitOf(daemon.pid)).toBe(limitOf('self'));
  await daemon.waitForOutput(
    'uclamp.min and uclamp.max have no effect: cannot clamp utilisation to 600..500',
  );
  expect(await desk.dump()).not.toEqual([]);
});

test('uclamp reaches the thread, on a kernel that has it', async () => {
  desk.dropIn('pipewire.conf', 'module.rt.args = { uclamp.min = 100, uclamp.max = 900 }');
  const daemon = await startDaemon(desk, 'ours');
  if (proc('self/sched').includes('uclamp'))
    expect(proc((await threadOf(daemon)).task, 'sched')).toMatch(
      /uclamp\.min +: +100\nuclamp\.max +: +900\n/,
    );
  else await daemon.waitForOutput('cannot clamp utilisation to 100..900: operation not supported');
});

test('mem.mlock-all locks the program and its later libraries where the limit allows, and commits nothing', async () => {
  desk.dropIn('pipewire-pulse.conf', 'context.properties = { mem.mlock-all = true }');
  const stack = await startStack(desk, 'ours');
  const pulse = stack.pulseServer!;
  const recording = await desk.record('auto_null.monitor');
  const clip = noise({ frames: 12_000 });
  await desk.debian('paplay', desk.wav(clip));
  expect(await recording.finish()).toEqual(clip);

  const isPrivileged = (BigInt(`0x${field(proc('self/status'), 'CapEff')}`) & (1n << 14n)) !== 0n;
  const limit = /Max locked memory +(\w+)/.exec(proc('self/limits'))![1];
  const isHost = /^\s*0\s+0\s+4294967295/.test(proc('self/uid_map'));
  if ((isPrivileged && isHost) || limit === 'unlimited' || Number(limit) >= 2 ** 28) {
    // AddressSanitizer brings an allocator of its own, so that there is no C heap.
    const heap = process.env.ASAN_OPTIONS === undefined ? ['[heap]'] : [];
    const wanted = [process.execPath, ...heap, expect.stringMatching(/dsp\/build\/addon\.node$/)];
    expect(locked(pulse)).toEqual(expect.arrayContaining(wanted));
    expect(pulse.stderr).not.toContain('mlock');
  } else expect(pulse.stderr).toContain('mem.mlock-all has no effect on the program itself');
  const resident = ({ pid }: Child) => Number(field(proc(pid, 'status'), 'VmRSS'));
  expect(resident(pulse)).toBeLessThan(2 * resident(stack.daemon));
  expect((await pulse.stop()).code).toBe(0);
});

test.each([
  [
    'mem.mlock-all = true, mem.warn-mlock = true',
    [/mlock-all has no effect.*RLIMIT_MEMLOCK/, /of audio memory.*RLIMIT_MEMLOCK/],
  ],
  ['mem.allow-mlock = true', []],
])('with %s, a limit of 32 KiB costs no allocation and no sample', async (setting, lines) => {
  desk.dropIn('pipewire-pulse.conf', `context.properties = { ${setting}, loop.rt-prio = 0 }`);
  await startStack(desk, { daemon: 'ours', sessionManager: 'ours' });
  const pulse = await desk
    .spawn(withLockLimit(32768, ours('pipeloom')), ['pulse-server'], { notifies: true })
    .ready();
  const recording = await desk.record('auto_null.monitor');
  const clip = noise({ frames: 12_000 });
  await desk.debian('paplay', desk.wav(clip));
  expect(await recording.finish()).toEqual(clip);
  expect(pulse.stderr.split('\n').filter((line) => line.includes('lock'))).toEqual(
    lines.map((line) => expect.stringMatching(line)),
  );
});

test.each([
  [false, 2 ** -1023],
  [true, 0],
])('with cpu.zero.denormals = %s, a denormal result is %d', async (setting, result) => {
  desk.dropIn('client.conf', `context.properties = { cpu.zero.denormals = ${setting} }`);
  const { stdout } = await desk.run(node(fileURLToPath(new URL('probes/denormal.mjs', import.meta.url))));
  expect(stdout).toBe(`${result}\n`);
});

test('check names the settings that have no effect, and is quiet where the wish is met', async () => {
  const unread = {
    'context.num-data-loops': ['1', '4'],
    'context.data-loops': ['[ ]', '[ { thread.name = a } ]'],
    'loop.class': ['[ data.rt ]', 'video.rt'],
    'loop.cancel': ['false', 'true'],
    'cpu.max-align': ['32', '128'],
    'library.name.system': ['support/libspa-support', 'support/libspa-evl'],
    'context.data-loop.library.name.system': ['support/libspa-support', 'support/libspa-evl'],
  };
  const ofNodes = {
    'node.loop.class': ['data.rt', 'main'],
    'node.loop.name': ['data-loop.0', 'main-loop.0'],
    'clock.id': ['monotonic', 'tai'],
  };
  const ofModule = { 'rtkit.enabled': ['false', 'true'], 'rtportal.enabled': ['false', 'true'] };
  const check = async (column: number) => {
    const lines = (keys: Record<string, string[]>) =>
      Object.entries(keys)
        .map(([key, values]) => `${key} = ${values[column]}`)
        .join('\n');
    desk.dropIn(
      'pipewire.conf',
      `context.properties = { ${lines(unread)} } module.rt.args = { ${lines(ofModule)} }
       node.rules = [ { matches = [ { node.name = a } ], actions = { update-props = { ${lines(ofNodes)} } } } ]`,
    );
    const { stdout, stderr } = await desk.attempt(ours('pipeloom'), ['check']);
    return [...(stdout + stderr).matchAll(/(\S+) has no effect/g)].map(([, key]) => key).sort();
  };
  expect(await check(0)).toEqual([]);
  expect(await check(1)).toEqual(Object.keys({ ...unread, ...ofNodes, ...ofModule }).sort());
});
