// What `pipeloom check` finds in modules and their arguments.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, test } from '@jest/globals';
import { CONFIG_NAMES, type ConfigName, loadConfig } from '@pipeloom/context';
import { checkModules, isPulseModule } from '@pipeloom/modules';

const root = mkdtempSync(join(tmpdir(), 'pipeloom-'));
let count = 0;
afterAll(() => rmSync(root, { recursive: true }));

/** Each problem of a drop-in, as "LINE: SEVERITY: MESSAGE", without the long form of modules' names. */
async function problems(name: ConfigName, text: string): Promise<string[]> {
  const home = join(root, String(++count));
  const path = join(home, name === 'wireplumber.conf' ? 'wireplumber' : 'pipewire', `${name}.d/50-test.conf`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  const config = loadConfig(name, {
    env: { XDG_CONFIG_HOME: home, PIPELOOM_SYSCONF_DIR: home },
    quiet: true,
  });
  const found = [...config.problems, ...(await checkModules(config))];
  expect(found.filter(({ position }) => position.file !== path)).toEqual([]);
  return found.map(
    ({ position, severity, message }) =>
      `${position.line}: ${severity}: ${message.replaceAll('libpipewire-module-', '')}`,
  );
}

const entry = (name: string, args = '') =>
  `context.modules = [ { name = libpipewire-module-${name} args = {\n${args} } } ]`;
const inModule = (name: string, args: string) => problems('pipewire.conf', entry(name, args));
const inCommand = (line: string) =>
  problems('pipewire-pulse.conf', `pulse.cmd = [\n{ cmd = load-module args = "module-${line}" } ]`);
const just = (...starts: string[]) => starts.map((start) => expect.stringContaining(start));
const filter = (node: string, rest = '') =>
  `filter.graph = { nodes = [ { type = builtin ${node} } ] ${rest} }`;

describe('arguments of a module of the graph', () => {
  test.each([
    ['loopback', 'audio.rate = $RATE', '2: error: loopback: audio.rate must be a whole number'],
    ['pipe-tunnel', 'audio.channels = 65', '2: error: pipe-tunnel: audio.channels must be a whole number'],
    ['loopback', 'capture.props = {\naudio.channels = 65 }', '3: error: loopback: audio.channels must be'],
    ['loopback', 'capture.props = "\\naudio.channels = 65"', '2: error: loopback: audio.channels must be'],
    ['loopback', 'capture.props = [ ]', '2: error: loopback: capture.props must be an object'],
    [
      'loopback',
      'capture.props = "a = {"',
      '2: error: cannot load loopback: capture.props: line 1, column 5',
    ],
    ['loopback', 'invented = 1', '2: warning: loopback: unknown argument "invented"'],
    ['loopback', 'capture.prop = { }', 'unknown argument "capture.prop" (did you mean "capture.props"?)'],
    ['loopback', 'audio.chanels = 2', '2: warning: loopback: unknown key "audio.chanels"'],
    [
      'loopback',
      'target.delay.sec = 61',
      '2: error: cannot load loopback: target.delay.sec must be a number',
    ],
    ['loopback', 'audio.rate = 44100', '2: warning: loopback: audio.rate has no effect'],
    [
      'loopback',
      'playback.props = { audio.format = S16 }',
      '2: warning: loopback: audio.format has no effect',
    ],
    ['loopback', 'remote.name = other', '2: warning: loopback: remote.name has no effect'],
    [
      'combine-stream',
      'combine.mode = both',
      '2: error: cannot load combine-stream: combine.mode must be one',
    ],
    ['combine-stream', 'combine.latency-compensate = true', 'combine.latency-compensate has no effect'],
    ['combine-stream', 'combine.on-demand-streams = true', 'combine.on-demand-streams is not supported'],
    [
      'combine-stream',
      'stream.rules = [ { matches = [ { a = b } ] actions = {\ncreate-stream = { audio.channels = 65 } } } ]',
      '3: error: combine-stream: audio.channels must be',
    ],
    [
      'combine-stream',
      'stream.rules = [ { matches = [ { a = b } ] actions = { update-props = { } } } ]',
      '2: warning: combine-stream: unknown action "update-props"',
    ],
    ['pipe-tunnel', 'tunnel.may-pause = true', '2: warning: pipe-tunnel: tunnel.may-pause has no effect'],
    ['pipe-tunnel', 'audio.format = F32P', 'cannot load pipe-tunnel: audio.format must be interleaved'],
    ['pulse-tunnel', '', '1: error: cannot load pulse-tunnel: pulse.server.address is missing'],
    ['protocol-simple', 'playback = true local.ifname = lo', 'local.ifname has no effect'],
    [
      'protocol-simple',
      'playback = true capture.node = a',
      'capture.node has no effect: it needs capture = true',
    ],
    ['protocol-simple', 'playback = true capture = yes', "capture must be true or false, not 'yes'"],
    [
      'protocol-simple',
      'playback = true server.address = [\n"udp:1" ]',
      '3: error: cannot load protocol-simple',
    ],
    ['filter-chain', filter('label = copy', 'link = [ ]'), 'unknown key of filter.graph "link"'],
    [
      'filter-chain',
      filter('label = copy\ncontrols = { }'),
      '3: warning: filter-chain: unknown key of a filter',
    ],
    [
      'filter-chain',
      filter('label = copy config = { gain = 2 }'),
      'unknown key in the config of copy "gain"',
    ],
    ['filter-chain', filter('label = delay config = { max_delay = 2 }'), '(did you mean "max-delay"?)'],
    ['filter-chain', filter('label = convolver config = { filename = /dirac gian = 2 }'), '"gian"'],
    ['filter-chain', filter('label = bq_raw config = { coefficients = [ { b3 = 1 } ] }'), '"b3"'],
    ['filter-chain', filter('label = param_eq config = { filters2 = [ { type = bq_notch Q = 1 } ] }'), '"Q"'],
    ['filter-chain', filter('label = copy', '\ncapture.volumes = [ ]'), '3: error: cannot load filter-chain'],
    [
      'filter-chain',
      filter('label = mixer control = [ ]'),
      '2: error: filter-chain: control must be an object',
    ],
    [
      'filter-chain',
      filter('label = copy config = none'),
      '2: error: filter-chain: config must be an object',
    ],
    [
      'combine-stream',
      'stream.rules = [ { matches = [ { a = b } ] actions = { create-stream = true } } ]',
      '2: error: combine-stream: create-stream must be an object',
    ],
    ['rt', 'nice.level = high', '2: error: rt: nice.level must be a whole number'],
    [
      'rtkit',
      'nice.levle = 1',
      '2: warning: rtkit: unknown argument "nice.levle" (did you mean "nice.level"?)',
    ],
    ['metadata', 'invented = 1', '2: warning: metadata: unknown argument "invented"'],
  ])('%s with %j', async (name, args, message) => {
    expect(await inModule(name, args)).toEqual(just(message));
  });

  test.each([
    [
      'loopback',
      'audio.rate = 48000 audio.format = F32P capture.props = { my.label = 1 } target.delay.sec = 1',
    ],
    ['combine-stream', 'combine.latency-compensate = false combine.on-demand-streams = false'],
    ['pipe-tunnel', 'tunnel.may-pause = false audio.rate = 44100 audio.format = S24'],
    [
      'filter-chain',
      filter('label = convolver config = { filename = /dirac resample_quality = 4 delay = 0.1 }'),
    ],
  ])('%s with %j is fine', async (name, args) => {
    expect(await inModule(name, args)).toEqual([]);
  });

  test('one mistake does not hide the next', async () => {
    expect(await inModule('pulse-tunnel', 'tunnel.mode = x\npulse.latency = 1\ninvented = 1')).toEqual(
      just('4: warning', '2: error', '1: error', '3: error'),
    );
  });

  test('in a quoted string, a mistake has the position of the string', async () => {
    const text = 'context.modules = [ { name = libpipewire-module-loopback\n\nargs = "invented = 1" } ]';
    expect(await problems('pipewire.conf', text)).toEqual(just('3: warning: loopback: unknown argument'));
  });

  test('arguments of protocol-pulse that cannot be read are a problem like any other', async () => {
    const text = 'context.modules = [\n{ name = libpipewire-module-protocol-pulse args = "a = {" } ]';
    expect(await problems('pipewire-pulse.conf', text)).toEqual(just('2: error: cannot load protocol-pulse'));
  });

  test("the rate that is met is the daemon's", async () => {
    const text = `context.properties = { default.clock.rate = 44100 } ${entry('loopback', 'audio.rate = 44100')}`;
    expect(await problems('pipewire.conf', text)).toEqual([]);
  });

  test.each([
    ['module.rt.args = {\nnice.levle = 1 }', '2: warning: rt: unknown argument'],
    ['module.rtt.args = { a = 1 }', 'no module rtt (did you mean module.rt.args?)'],
    ['module.loopback.args = { a = 1 }', 'context.modules of pipewire.conf does not name loopback'],
    [`${entry('loopback')} ${entry('loopback')} module.loopback.args = { a = 1 }`, 'unknown argument "a"'],
  ])('the section %j', async (text, message) => {
    expect(await problems('pipewire.conf', text)).toEqual(just(message));
  });
});

describe('where a module loads', () => {
  test.each([
    ['pipewire.conf', 'protocol-pulse', 'has no effect in pipewire.conf: it belongs in pipewire-pulse.conf'],
    ['pipewire-pulse.conf', 'access', 'has no effect in pipewire-pulse.conf: it belongs in pipewire.conf'],
    ['wireplumber.conf', 'link-factory', 'it belongs in pipewire.conf'],
    ['client.conf', 'profiler', 'it belongs in pipewire.conf'],
    ['client.conf', 'loopback', 'is not loaded from client.conf: move it to pipewire.conf'],
  ] as const)('%s does not load %s', async (file, name, message) => {
    expect(await problems(file, entry(name))).toEqual(just(message));
  });

  test.each(CONFIG_NAMES)('%s may name what every process has', async (file) => {
    const names = [
      'rt',
      'protocol-native',
      'client-node',
      'client-device',
      'adapter',
      'metadata',
      'session-manager',
    ];
    expect(await problems(file, names.map((name) => entry(name)).join('\n'))).toEqual([]);
  });

  test('the arguments of such a module count only where it is at home', async () => {
    expect(await problems('client.conf', entry('protocol-native', 'sockets = [ ]'))).toEqual(
      just('2: warning: protocol-native: sockets has no effect in client.conf'),
    );
    expect(await problems('client.conf', entry('rt', 'rt.prio = 50 nice.level = -5'))).toEqual(
      just('2: warning: rt: nice.level has no effect in client.conf'),
    );
  });

  test('a Pulse module and a module of the graph are told apart', async () => {
    expect(await problems('pipewire.conf', 'context.modules = [ { name = module-null-sink } ]')).toEqual(
      just('load it from pulse.cmd'),
    );
    const line = 'pulse.cmd = [ { cmd = load-module args = libpipewire-module-loopback } ]';
    expect(await problems('pipewire-pulse.conf', line)).toEqual(just('name it in context.modules'));
  });

  test('users do not meet the test module', async () => {
    expect(await inModule('test-part', '')).toEqual(just('pipeloom has no module test-part'));
    expect(isPulseModule('module-test-part')).toBe(false);
  });
});

describe('pulse.cmd', () => {
  test.each([
    ['remap-sink', 'resample_method=speex-float-1 format=s16le rate=44100'],
    ['remap-source', 'resample_method=trivial format=s16le rate=44100'],
    ['virtual-sink', 'use_volume_sharing=yes force_flat_volume=yes format=s16le rate=44100'],
    ['virtual-source', 'use_volume_sharing=yes force_flat_volume=yes uplink_sink=a'],
    ['loopback', 'adjust_time=5 format=s16le rate=44100 fast_adjust_threshold_msec=100'],
    ['combine-sink', 'adjust_time=5 resample_method=trivial latency_compensate=yes format=s16le rate=44100'],
    ['pipe-sink', 'use_system_clock_for_timing=no'],
    [
      'native-protocol-unix',
      'auth-anonymous=0 auth-cookie=/a auth-group=audio auth-cookie-enabled=1 srbchannel=1',
    ],
    ['native-protocol-tcp', 'auth-anonymous=0 auth-cookie=/a'],
    ['simple-protocol-tcp', 'source=a'],
    ['null-sink', 'formats=ac3-iec61937 description=a'],
  ])('module-%s says that these have no effect: %s', async (name, args) => {
    const keys = args.split(' ').map((pair) => pair.split('=')[0]);
    const found = await inCommand(`${name} ${args}`);
    expect(
      found.map((text) => /^2: warning: module-[a-z-]+: (\S+) has no effect: ./.exec(text)?.[1]).sort(),
    ).toEqual(keys.sort());
  });

  test.each([
    'remap-sink format=float32le rate=48000 master=a',
    'virtual-sink use_volume_sharing=no force_flat_volume=no',
    'loopback adjust_time=0 latency_msec=5',
    'pipe-sink use_system_clock_for_timing=yes format=s16le rate=44100',
    'native-protocol-unix auth-anonymous=1 auth-cookie-enabled=0',
    'native-protocol-tcp auth-ip-acl=127.0.0.1 auth-anonymous=0',
    "null-sink norewinds=1 media.class=Audio/Source/Virtual sink_properties=device.description='A B'",
  ])('module-%s is fine', async (line) => {
    expect(await inCommand(line)).toEqual([]);
  });

  test.each([
    [
      'null-sink sink_nam=a',
      'warning: module-null-sink: unknown argument "sink_nam" (did you mean "sink_name"?)',
    ],
    ['null-sink channels=99', 'error: cannot load module-null-sink: channels must be a number from 1 to 32'],
    ['null-sink channels=3 channel_map=mono', 'channel_map has 1 channels, not 3'],
    ['null-sink sink_properties=priority.session=high', 'priority.session must be a whole number'],
    ['null-sink stray', "'stray' is not of the form key=value"],
    ['tunnel-sink', 'it needs server=ADDRESS'],
    ['pipe-sink file=/', '/ exists and is not a FIFO'],
    ['native-protocol-tcp auth-ip-acl=here', "'here' in auth-ip-acl is not an address"],
    [
      'native-protocol-unix client.access=unrestrictd',
      '(did you mean "unrestricted"?); it counts as restricted',
    ],
    ['switch-on-connect blocklist=(', 'blocklist is not a regular expression'],
    ['stream-restore', 'it is loaded already'],
    ['loopbak', 'did you mean "module-loopback"'],
  ])('module-%s', async (line, message) => {
    const found = await inCommand(line);
    expect(found).toEqual(just(message));
    expect(found[0]).toMatch(/^2: /);
  });

  test('a condition sees pulse.properties', async () => {
    const text = `pulse.properties = { pulse.cmd.stream-restore = false }
      pulse.cmd = [ { cmd = load-module args = "module-stream-restore restore_volume=no" } ]`;
    expect(await problems('pipewire-pulse.conf', text)).toEqual(just('restore_volume has no effect'));
  });
});

test('checking makes no FIFO and no socket', async () => {
  const folder = mkdtempSync(join(root, 'made-'));
  expect(await inModule('pipe-tunnel', `pipe.filename = ${folder}/a`)).toEqual([]);
  expect(await inCommand(`pipe-source file=${folder}/b`)).toEqual([]);
  expect(await inCommand(`native-protocol-unix socket=${folder}/c`)).toEqual([]);
  expect(readdirSync(folder)).toEqual([]);
});
