// What a module gets from one folder and one line in the registry, and what its guard keeps from the rest.
import { execFileSync } from 'node:child_process';
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import {
  asF32,
  bytesOf,
  type Child,
  debian,
  Desk,
  noise,
  ours,
  type Printed,
  type Stack,
  startDaemon,
  startStack,
  until,
} from '@pipeloom/testkit';

const NAME = 'libpipewire-module-test-part';
const FAULTS = ['listener', 'timer', 'descriptor', 'promise', 'plugin'];
const FILES = { daemon: 'pipewire.conf', session: 'wireplumber.conf', pulse: 'pipewire-pulse.conf' };

const desk = new Desk();
let stack: Stack;
let daemon: Child;

const part = (args: string) => `{ name = ${NAME} args = { ${args} } }`;
const load = (args: string) => desk.pactl('load-module', 'module-test-part', ...args.split(' '));
const names = async (what: string) => (await desk.list(what)).map(({ name }) => String(name));
const modulesWith = async (text: string) =>
  (await desk.list('modules')).filter(({ argument }) => String(argument).includes(text));
const gone = (text: string) =>
  until(`the end of ${text}`, async () => {
    const nodes = (await desk.dump()).filter(({ info }) => String(info?.props['node.name']).includes(text));
    return nodes.length + (await modulesWith(text)).length === 0;
  });

async function levelOf(source: string): Promise<number[]> {
  const recording = await desk.record(source, 'float32le', 1);
  return [...new Set(asF32(await recording.next(0.05)))];
}

beforeAll(async () => {
  desk.env.PIPELOOM_TEST_PARTS = '1';
  for (const [host, file] of Object.entries(FILES)) {
    const faulty = FAULTS.map((fault) =>
      part(`node.name = faulty-${host}-${fault} test.fault = ${fault} test.trigger = trigger`),
    );
    desk.dropIn(file, `context.modules = [ ${faulty.join('\n')} ]`, '40-faulty.conf');
  }
  const rules = `stream.rules = [ { matches = [ { node.name = "~^(steady|loaded)$" } ]
    actions = { update-props = { node.description = Ruled } } } ]`;
  desk.dropIn('pipewire-pulse.conf', rules);
  desk.dropIn(
    'pipewire.conf',
    `context.modules = [
       ${part('node.name = steady test.level = 0.25 invented = 1 audio.channels = 65')}
       ${part('test.level = 0.5')}
       ${part('node.name = refused test.level = 2')}
       ${part('node.name = stubborn test.fault = close test.trigger = steady')}
       { name = libpipewire-module-protocol-pulse }
       { name = libpipewire-module-combine-stream args = { node.name = combined stream.rules = [
         { matches = [ { node.name = member } ] actions = { create-stream = { adapter.auto-port-config = { mode = dps } } } } ] } }
     ] ${rules}`,
  );
  stack = await startStack(desk, 'ours');
  daemon = stack.daemon;
  await desk.sink('out');
  desk.keepRunning();
});
afterEach(() => desk.sweep());
afterAll(() => desk.close());

test('nothing but its folder and its line knows the module', () => {
  const found = execFileSync(
    'grep',
    ['-rliE', 'test-?part', 'packages', '--include=*.ts', '--exclude-dir=dist'],
    {
      encoding: 'utf8',
    },
  );
  const outside = found.split('\n').filter((path) => path.includes('/src/') && !path.includes('/test-part/'));
  expect(outside).toEqual(['packages/modules/src/registry.ts']);
});

test('it loads from context.modules, also with a mistake that is not fatal, and gets a name and rules', async () => {
  expect(await levelOf('steady')).toEqual([0.25]);
  expect((await desk.node('steady')).info?.props['node.description']).toBe('Ruled');
  const unnamed = (await names('sources')).filter((name) => /^test-part-\d+-\d+$/.test(name));
  expect(await Promise.all(unnamed.map(levelOf))).toEqual([[0.5]]);
  expect(await names('sources')).not.toContain('refused');
});

test('`pipeloom check` and the log name the same mistakes, with file and line', async () => {
  const { stdout } = await desk.attempt(ours('pipeloom'), ['check', '-q']);
  for (const line of [
    /50-test.conf:2:\d+: .*test-part: unknown argument "invented"/g,
    /50-test.conf:2:\d+: .*test-part: audio.channels must be a whole number from 0 to 64, not 65/g,
    /50-test.conf:4:\d+: .*cannot load .*test-part: test.level must be a number from -1 to 1, not '2'/g,
    /50-test.conf:6:\d+: .*protocol-pulse has no effect in pipewire.conf: it belongs in pipewire-pulse.conf/g,
  ])
    expect([stdout, daemon.stderr].map((text) => text.match(line)?.length)).toEqual([1, 1]);
});

test('it has usage texts', async () => {
  const usageOf = async (text: string) =>
    ((await modulesWith(text))[0]?.properties as Printed)['module.usage'];
  expect(await usageOf('node.name = steady')).toContain(
    'test.level=<a number from -1 to 1> test.fault=<one of',
  );
  const usage = 'source_name=<value> level=<a number from -1 to 1> fault=<one of';
  expect(
    await desk.pactl('send-message', '/core', 'pipewire-pulse:describe-module', 'module-test-part'),
  ).toContain(`Usage: ${usage}`);
  const index = await load('source_name=described');
  expect(await usageOf('described')).toContain(usage);
  await desk.pactl('unload-module', index);
});

test('it loads through pactl, with rules, and its volume is saved', async () => {
  const index = await load('source_name=loaded level=0.5 invented=1');
  await stack.pulseServer!.waitForOutput('module-test-part: unknown argument "invented"');
  expect((await desk.node('loaded')).info?.props['node.description']).toBe('Ruled');
  expect(await levelOf('loaded')).toEqual([0.5]);
  await desk.pactl('set-source-volume', 'loaded', '50%');
  expect(await levelOf('loaded')).toEqual([0.0625]);
  await desk.sweep();
  await desk.pactl('unload-module', index);
  await load('source_name=loaded level=1');
  await until('the saved volume', async () =>
    (await desk.pactl('get-source-volume', 'loaded')).includes('50%'),
  );
  expect(await levelOf('loaded')).toEqual([0.125]);
});

test('a throw ends that module alone, in each process and on both threads, while a stream stays bit-exact', async () => {
  for (const fault of FAULTS) await load(`source_name=faulty-pactl-${fault} fault=${fault} trigger=trigger`);
  expect((await names('sources')).filter((name) => name.startsWith('faulty'))).toHaveLength(20);
  expect(await modulesWith('faulty')).toHaveLength(10);
  const second = noise({ frames: 48_000 });
  const recording = await desk.record('out.monitor');
  const player = desk.spawn(debian('pacat'), ['-d', 'out', '--rate=48000', '--latency-msec=500']);
  // The player is kept fed until the last module has gone, however long that takes.
  let seconds = 0;
  let isOver = false;
  const feeding = (async () => {
    for (; !isOver; seconds++) await new Promise((resolve) => player.stdin.write(bytesOf(second), resolve));
    player.stdin.end();
  })();
  await recording.sound();
  await desk.sink('trigger');
  await gone('faulty');
  isOver = true;
  await feeding;
  await player.success();
  const played = Buffer.concat(Array<Uint8Array>(seconds).fill(bytesOf(second)));
  expect(played.equals(bytesOf(await recording.finish()))).toBe(true);

  for (const fault of FAULTS) {
    const cause = `[^\\n]*a test fault in its ${fault}`;
    for (const service of [daemon, stack.sessionManager!, stack.pulseServer!])
      await service.waitForOutput(new RegExp(`40-faulty.conf:\\d+:\\d+: ${NAME} has ended: ${cause}`));
    await stack.pulseServer!.waitForOutput(new RegExp(`unloading module-test-part \\(\\d+\\): ${cause}`));
  }
  expect(await levelOf('steady')).toEqual([0.25]);
});

test('a combine-stream rule that cannot make its stream ends that module alone', async () => {
  expect(await modulesWith('combined')).toHaveLength(1);
  await desk.sink('member');
  await daemon.waitForOutput(/combine-stream has ended: .*adapter.auto-port-config.*dps/);
  await gone('combined');
  expect(await levelOf('steady')).toEqual([0.25]);
});

test('a module whose part throws as it closes is gone all the same', async () => {
  await desk.ours('pw-cli', 'destroy', String((await desk.node('stubborn')).id));
  await desk.pactl('unload-module', await load('source_name=stubborn-too fault=close trigger=out'));
  await gone('stubborn');
  for (const service of [daemon, stack.pulseServer!])
    await service.waitForOutput(/cannot close a part of .*test-part: a test fault in its close/);
});

test.each(FAULTS)('a Pulse module whose %s throws while it loads leaves nothing', async (fault) => {
  // Whether the load still succeeds depends on how soon the fault comes.
  await load(`source_name=early-${fault} fault=${fault} trigger=out`).catch(() => undefined);
  await gone(`early-${fault}`);
});

test('a Pulse module that fails while it is rebuilt is unloaded, and the others come back', async () => {
  await load('source_name=fragile fault=listener trigger=newcomer');
  await load('source_name=sturdy level=0.75');
  desk.dropIn('pipewire.conf', `context.modules = [ ${part('node.name = newcomer')} ]`);
  await daemon.stop('SIGKILL');
  daemon = await startDaemon(desk, 'ours');
  desk.keepRunning();
  await stack.pulseServer!.waitForOutput('it cannot be made again: a test fault in its listener');
  await gone('fragile');
  expect(await levelOf('sturdy')).toEqual([0.75]);
});
