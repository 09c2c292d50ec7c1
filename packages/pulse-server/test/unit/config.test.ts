import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { loadConfig } from '@pipeloom/context';
import { dictOf } from '@pipeloom/spa';
import { configuredAddresses } from '../../src/config/addresses.js';
import { checkPulseConfig } from '../../src/config/check.js';
import { applyClientRules, CLIENT_RULES } from '../../src/config/client-rules.js';
import { DEFAULT_TUNING, readSettings } from '../../src/config/settings.js';
import '../../src/streams/stream-format.js';

const home = mkdtempSync(join(tmpdir(), 'pipeloom-'));
const dropIns = join(home, 'pipewire/pipewire-pulse.conf.d');
mkdirSync(dropIns, { recursive: true });
afterAll(() => rmSync(home, { recursive: true }));

function load(text: string) {
  writeFileSync(join(dropIns, 'test.conf'), text);
  return loadConfig('pipewire-pulse.conf', { env: { HOME: home, XDG_CONFIG_HOME: home }, quiet: true });
}

function problemsOf(text: string) {
  const config = load(text);
  return [...config.problems, ...checkPulseConfig(config)].filter(({ position }) =>
    position.file?.startsWith(home),
  );
}

const properties = (text: string) => `pulse.properties = { ${text} }`;
const address = (text: string) => properties(`server.address = [ { ${text} } ]`);
const rule = (actions: string, section = 'pulse.rules') =>
  `${section} = [ { matches = [ { application.name = a } ] actions = { ${actions} } } ]`;

// The ^ marks where the problem must be placed.
test.each([
  [properties('server.address = [ "unix:native" ^"udp:1" ]'), 'error', "'udp:1' is not unix:PATH"],
  [properties('server.address = ^"[ \\"tcp:70000\\" ]"'), 'error', 'above 65535'],
  [properties('server.address = [ ^{ max-clients = 2 } ]'), 'error', 'lacks "address'],
  [address('address = "unix:a" ^max-client = 2'), 'warning', 'did you mean "max-clients"'],
  [address('address = "unix:a" max-clients = ^many'), 'warning', 'must be a whole number'],
  [address('address = "tcp:1" client.access = ^unrestrictd'), 'warning', 'it counts as restricted'],
  [address('address = "tcp:1" auth-ip-acl = ^"localhost"'), 'error', "'localhost' in auth-ip-acl"],
  [address('address = "unix:a" auth-ip-acl = ^"127.0.0.1"'), 'warning', 'auth-ip-acl has no effect'],
  [
    rule('update-props = { server.address = ^nowhere }', 'pulse.properties.rules'),
    'error',
    "'nowhere' is not",
  ],
  ['module.protocol-pulse.args = { server.address = ^nowhere }', 'error', "'nowhere' is not"],
  [properties('vm.overrides = { ^pulse.min.quantun = 1/2 }'), 'warning', 'did you mean "pulse.min.quantum"'],
  [properties('vm.overrides = { pulse.min.quantum = ^1024 }'), 'error', 'frames over a rate'],
  [properties('vm.overrides = { server.address = ^nowhere }'), 'error', "'nowhere' is not"],
  [properties('vm.overrides = ^true'), 'error', 'must be an object'],
  [properties('pulse.default.position = ^[ FL XX ]'), 'error', 'a list of 1 to 32 channels'],
  [properties('pulse.default.position = ^[ ]'), 'error', 'a list of 1 to 32 channels'],
  [properties('pulse.default.format = ^s16le'), 'error', 'a sample format'],
  [properties('pulse.fix.rate = ^fast'), 'error', 'to ignore the flag'],
  [properties('^client.access = restricted'), 'warning', 'only inside an entry of server.address'],
  [properties('^server.dbus-name = org.pulseaudio.Server'), 'warning', 'no name on D-Bus'],
  [properties('^pulse.cmd.stream-restor = false'), 'warning', 'no condition in pulse.cmd'],
  ['context.properties = { ^pulse.cmd.always-sink = false }', 'warning', 'no condition in pulse.cmd'],
  ['pulse.cmd = [ { cmd = ^load-modul args = module-null-sink } ]', 'error', 'did you mean "load-module"'],
  [rule('quirks = [ ^force-s16 ]'), 'warning', 'unknown quirk'],
  [rule('update-props = { ^server.address = "unix:a" }'), 'warning', 'belongs in pulse.properties'],
  [rule('update-props = { ^pulse.default.format = S16 }'), 'warning', 'belongs in pulse.properties'],
  [rule('update-props = { ^pulse.allow-module-loading = false }'), 'warning', 'belongs in pulse.properties'],
  [rule('update-props = { ^node.latency = 512/48000 }'), 'warning', 'pulse.min.quantum'],
  [rule('update-props = { ^pulse.min.req = 1/2 }', 'stream.rules'), 'warning', 'no effect here'],
  ['stream.properties = { ^node.latency = 512/48000 }', 'warning', 'pulse.min.quantum'],
])('%s', (marked, severity, words) => {
  expect(problemsOf(`\n${marked.replace('^', '')}`)).toEqual([
    {
      severity,
      position: { file: join(dropIns, 'test.conf'), line: 2, column: marked.indexOf('^') + 1 },
      message: expect.stringContaining(words),
    },
  ]);
});

test('what has its effect, or whose wish is met, gets no message', () => {
  const ofOneClient = `pulse.min.req = 1/50 pulse.default.req = 1/50 pulse.min.frag = 1/50 pulse.default.frag = 1/50
    pulse.default.tlength = 1/5 pulse.min.quantum = 1/50 pulse.idle.timeout = 0.5 pulse.fix.format = "" pulse.fix.rate = 0
    pulse.fix.position = "[ FL FR ]"`;
  const text = `pulse.properties = { ${ofOneClient} pulse.default.format = F32 pulse.default.position = [ FL FR ]
      server.dbus-name = "" pulse.allow-module-loading = true pulse.cmd.always-sink = true pulse.cmd.stream-restore = false
      vm.overrides = { pulse.min.quantum = 1024/48000 }
      server.address = [ "unix:native" { address = "tcp:4713" max-clients = 64 listen-backlog = 32 client.access = restricted } ] }
    ${rule(`quirks = [ force-s16-info ] update-props = { ${ofOneClient} target.object = b my.mark = 1 }`)}
    ${rule('update-props = { node.latency = 512/48000 }', 'stream.rules')}`;
  expect(problemsOf(text)).toEqual([]);
});

test('each address has its own options, and one that cannot be read is not guessed', () => {
  const read = (text: string) => configuredAddresses(readSettings(load(text)).props);
  expect(
    read(
      properties(
        'server.address = [ "unix:a" { address = "tcp:9" max-clients = 2 listen-backlog = 3 auth-ip-acl = "::1" } ]',
      ),
    ),
  ).toEqual([
    { addresses: [{ family: 'unix', path: 'a' }] },
    {
      addresses: ['0.0.0.0', '::'].map((host) => ({ family: 'tcp', host, port: 9 })),
      maxClients: 2,
      backlog: 3,
      acl: '::1',
    },
  ]);
  expect(read(properties('server.address = "unix:/b"'))).toEqual([
    { addresses: [{ family: 'unix', path: '/b' }] },
  ]);
  expect(() => read(properties('server.address = [ "tcp:localhost" ]'))).toThrow("'tcp:localhost' is not");
});

test('a rule sees what earlier ones have set, and changes only the tuning that it names', () => {
  const config = load(`pulse.rules = [
    { matches = [ { application.name = a } ] actions = { quirks = block-sink-volume update-props = { my.kind = slow } } }
    { matches = [ { my.kind = slow } ] actions = { quirks = [ force-s16-info ] update-props = { pulse.min.req = 1/10 } } } ]`);
  const settingsOf = (name: string) =>
    applyClientRules(CLIENT_RULES.read(config), dictOf({ 'application.name': name }), DEFAULT_TUNING);
  expect(settingsOf('a').quirks).toEqual(new Set(['block-sink-volume', 'force-s16-info']));
  expect(settingsOf('a').tuning).toEqual({ ...DEFAULT_TUNING, minRequest: { num: 1, denom: 10 } });
  expect(settingsOf('b')).toMatchObject({ quirks: new Set(), tuning: DEFAULT_TUNING });
});

test("arguments of the server's module that cannot be read do not end the check", () => {
  const module = 'context.modules = [ { name = libpipewire-module-protocol-pulse args = "a = {" } ]';
  expect(problemsOf(`${module} ${properties('server.address = nowhere')}`)).toEqual([
    expect.objectContaining({ message: expect.stringContaining("'nowhere' is not") }),
  ]);
});
