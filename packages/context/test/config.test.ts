import { mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import {
  type Config,
  type ConfigName,
  CONFIG_NAMES,
  createObjects,
  formatProblem,
  loadConfig,
  moduleArguments,
  streamProperties,
  watchConfig,
} from '@pipeloom/context';
import { dictOf, jsonValue } from '@pipeloom/spa';
import { referencePath, Sandbox, until } from '@pipeloom/testkit';

let box: Sandbox;
beforeEach(() => void (box = new Sandbox()));
afterEach(() => box.close());

const load = (name: ConfigName, env = {}, file?: string) =>
  loadConfig(name, { env: { ...box.env, ...env }, quiet: true, file });
const problems = (config: Config) =>
  config.problems.map((problem) => formatProblem(problem).replace(/^\S*\//, ''));
const rate = (value: number) => `context.properties = { default.clock.rate = ${value} }`;
const rateOf = (config: Config) => config.context.get('default.clock.rate');

describe('lookup', () => {
  test("the user's main file wins over the system's, and that over the package's", () => {
    expect(rateOf(load('pipewire.conf'))).toBe('48000');
    box.write('etc/pipewire/pipewire.conf', rate(8000));
    expect(rateOf(load('pipewire.conf'))).toBe('8000');
    box.write('config/pipewire/pipewire.conf', rate(16000));
    expect(rateOf(load('pipewire.conf'))).toBe('16000');
    expect(load('pipewire.conf').items('context.objects')).toEqual([]);
  });

  test('drop-ins apply by folder and then by name, and one of the same name hides another', () => {
    const exec = (path: string) => `context.exec = [ { path = ${path} } ]`;
    box.write('etc/pipewire/pipewire.conf.d/90-z.conf', exec('system'));
    box.write('etc/pipewire/pipewire.conf.d/20-b.conf', exec('hidden'));
    box.write('etc/pipewire/pipewire.conf.d/30-c.conf', exec('masked'));
    box.dropIn('pipewire.conf', exec('second'), '20-b.conf');
    box.dropIn('pipewire.conf', exec('first'), '10-a.conf');
    box.dropIn('pipewire.conf', exec('backup'), '10-a.conf~');
    symlinkSync('/dev/null', box.path('config/pipewire/pipewire.conf.d/30-c.conf'));
    const config = load('pipewire.conf');
    expect(config.items('context.exec').map(jsonValue)).toEqual(
      ['system', 'first', 'second'].map((path) => ({ path })),
    );
    expect(config.problems).toEqual([]);
  });

  test('the variables choose the folder, the subfolder and the name', () => {
    box.dropIn('pipewire.conf', 'context.properties = { core.name = usual }');
    box.write('other/pipewire.conf', rate(8000));
    box.write('other/sub/pipewire.conf', rate(11025));
    box.write('other/sub/mine.conf', '');
    box.write('other/sub/mine.conf.d/a.conf', rate(22050));
    const folder = { PIPEWIRE_CONFIG_DIR: box.path('other') };
    expect(rateOf(load('pipewire.conf', folder))).toBe('8000');
    expect(load('pipewire.conf', folder).context.has('core.name')).toBe(false);
    const prefix = { ...folder, PIPEWIRE_CONFIG_PREFIX: 'sub' };
    expect(rateOf(load('pipewire.conf', prefix))).toBe('11025');
    expect(rateOf(load('pipewire.conf', { ...prefix, PIPEWIRE_CONFIG_NAME: 'mine.conf' }))).toBe('22050');
    expect(problems(load('pipewire.conf', { PIPEWIRE_CONFIG_NAME: 'no.conf' }))).toEqual([
      expect.stringContaining('names no file'),
    ]);
  });

  test('a broken main file gives way to the next, unless it was asked for', () => {
    const path = box.write('config/pipewire/pipewire.conf', 'context.properties = {\n  a = ]');
    const config = load('pipewire.conf');
    expect(rateOf(config)).toBe('48000');
    expect(problems(config)).toEqual([expect.stringMatching(/^pipewire.conf:2:3: /)]);
    expect(() => load('pipewire.conf', {}, path)).toThrow(`${path}:2:3: `);
    expect(() => load('pipewire.conf', {}, box.path('none.conf'))).toThrow(/no config file .*none.conf/);
  });
});

describe('merging', () => {
  test("PipeWire's files merge the keys of a section, and each value knows its file", () => {
    box.dropIn(
      'pipewire.conf',
      'context.properties = { default.clock.allowed-rates = [ 1 ] core.name = null }',
      '1.conf',
    );
    const last = box.dropIn(
      'pipewire.conf',
      '\ncontext.properties = { default.clock.allowed-rates = [ 2 ] }',
      '2.conf',
    );
    const config = load('pipewire.conf');
    expect(Object.fromEntries(config.context)).toMatchObject({
      'default.clock.allowed-rates': '[ 2 ]',
      'default.clock.rate': '48000',
    });
    expect(config.context.has('core.name')).toBe(false);
    expect(config.entries('context.properties').at(-1)?.position).toEqual({
      file: last,
      line: 2,
      column: 24,
    });
  });

  test("WirePlumber's merge all the way down, unless a key says override", () => {
    box.dropIn(
      'wireplumber.conf',
      'wireplumber.profiles = { x = { a = 1 list = [ 1 ] } y = { a = 1 } }',
      '1.conf',
    );
    box.dropIn(
      'wireplumber.conf',
      'wireplumber.profiles = { x = { b = 2 list = [ 2 ] } override.y = { b = 2 } }',
      '2.conf',
    );
    const { x, y } = jsonValue(load('wireplumber.conf').section('wireplumber.profiles')!) as Record<
      string,
      unknown
    >;
    expect([x, y]).toEqual([{ a: 1, b: 2, list: [1, 2] }, { b: 2 }]);
  });

  test("the rules of a section look at the context, as in Debian's files", () => {
    const stock = referencePath('usr/share/pipewire/pipewire-pulse.conf');
    const quantum = (PIPEWIRE_VM: string) =>
      load('pipewire-pulse.conf', { PIPEWIRE_VM }, stock)
        .properties('pulse.properties')
        .get('pulse.min.quantum');
    expect([quantum('0'), quantum('1')]).toEqual([undefined, '1024/48000']);
  });
});

describe('a file as people save it', () => {
  const clean =
    '# Café €\ncontext.properties = {\n  application.name = "Café €"\n  default.clock.rate = 44100\n}\n';
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');
  test.each([
    ['with a byte-order mark', `\uFEFF${clean}`],
    ['in UTF-16', utf16(`\uFEFF${clean}`)],
    ['in UTF-16 without a mark', utf16(clean)],
    ['in big-endian UTF-16', utf16(`\uFEFF${clean}`).swap16()],
    ['in Latin-1', Buffer.from(clean.replaceAll('€', '\x80'), 'latin1')],
    ['with one comment in Latin-1', Buffer.concat([Buffer.from('# Küche\n', 'latin1'), Buffer.from(clean)])],
    ['with CRLF', clean.replaceAll('\n', '\r\n')],
    ['with CR', clean.replaceAll('\n', '\r')],
    [
      'as two objects',
      '{"context.properties":{"application.name":"Café €"}}{context.properties:{default.clock.rate=44100}}',
    ],
  ])('%s means the same', (_, content) => {
    box.dropIn('pipewire.conf', content);
    const config = load('pipewire.conf');
    expect([config.context.get('application.name'), rateOf(config), config.problems]).toEqual([
      'Café €',
      '44100',
      [],
    ]);
  });

  test.each(['', '# only\n# comments'])('with nothing in it is no problem', (content) => {
    box.dropIn('pipewire.conf', content);
    expect(load('pipewire.conf').problems).toEqual([]);
  });
});

describe('problems', () => {
  const rule = (match: string, actions: string) =>
    `node.rules = [ { matches = [ ${match} ] actions = { ${actions} } } ]`;
  test.each([
    ['context.properties = {\n a = "b\n}', /:2:6: this string has no closing quote/],
    ['-- Lua\nx = { ["a"] = 1 }', /looks like Lua/],
    [
      'context.propertise = {}',
      /:1:1: unknown section "context.propertise" \(did you mean "context.properties"/,
    ],
    ['monitor.alsa.rules = []', /belongs in wireplumber.conf/],
    ['default.clock.rate = 8000', /belongs inside "context.properties/],
    ['context.modules = { name = x }', /must be a list/],
    ['context.modules = [ { args = {} } ]', /with "name = …"/],
    ['context.properties = { default.clock.quantun = 1 }', /did you mean "default.clock.quantum"/],
    [rate(0), /:1:45: default.clock.rate must be a whole number from 1 to/],
    ['context.properties = { default.clock.rate = 44.1k }', /not 44.1k/],
    ['context.properties = { default.clock.allowed-rates = [ 48000 x ] }', /must be a list/],
    ['context.objects = [ { factory = adapter args = { media.clas = x } } ]', /did you mean "media.class"/],
    [rule('{ node.name = a }', 'update_props = {}'), /did you mean "update-props"/],
    [rule('{ node.name = a }', 'update-props = { node.latency = 256 }'), /such as 256\/48000/],
    [rule('{ node.name = "alsa.*" }', 'update-props = {}'), /starts with "~"/],
    [rule('{ node_name = a }', 'update-props = {}'), /did you mean "node.name"/],
    [rule('{ }', 'update-props = { a = b }'), /matches nothing/],
    [
      rule("{ node.name = 'a' }", 'update-props = {}'),
      /:1:44: 'a' is taken as it stands: only straight double/,
    ],
    [rule('{ node.name = ~“a” }', 'update-props = {}'), /only straight double quotes/],
    [rule('{ node.name = a }', 'update-props = { node.nick = b; }'), /b; is taken as it stands/],
    [rule('{ node.name = a }', 'update-props = { // quiet\n }'), /only "#" starts a comment/],
    ["context.properties = {\n media.name = 'My desk'\n}", /:2:\d+: .* no value \(only straight double/],
    ['context.objects = [ { factory = adapter args = "node.latency = 64" } ]', /:1:48: node.latency must be/],
    ['context.objects = [ { factory = adapter flags = nofial } ]', /did you mean "nofail"/],
  ])('%j is reported, and the rest works', (content, message) => {
    box.dropIn('pipewire.conf', content, '1.conf');
    box.dropIn('pipewire.conf', 'context.properties = { core.name = good }', '2.conf');
    const config = load('pipewire.conf');
    expect(problems(config)).toEqual([expect.stringMatching(message)]);
    expect([rateOf(config), config.context.get('core.name')]).toEqual(['48000', 'good']);
  });

  test('a drop-in that cannot be read is named', () => {
    mkdirSync(box.path('config/pipewire/pipewire.conf.d/folder.conf'), { recursive: true });
    symlinkSync('gone', box.path('config/pipewire/pipewire.conf.d/link.conf'));
    expect(problems(load('pipewire.conf'))).toEqual([
      expect.stringMatching(/^folder.conf: cannot read/),
      expect.stringMatching(/^link.conf: .*no such file/),
    ]);
  });

  test.each(CONFIG_NAMES)("there are none in our %s, and no errors in Debian's", (name) => {
    const stock = referencePath(
      `usr/share/${name === 'wireplumber.conf' ? 'wireplumber' : 'pipewire'}/${name}`,
    );
    expect(problems(load(name))).toEqual([]);
    expect(problems(load(name, {}, stock)).filter((text) => !text.includes('has no effect'))).toEqual([]);
  });
});

test('modules and objects load in order by their conditions, past any that fail, and close in reverse', async () => {
  const file = box.write(
    'main.conf',
    `context.properties = { module.off = false }
     module.second.args = { added = 3 }
     context.modules = [ { name = libpipewire-module-second args = "b = 2" } ]
     context.objects = [
       { factory = first args = { a = 1 } condition = [ { module.on = !false } ] }
       { factory = first args = { a = off } condition = [ { module.off = !false } ] }
       { factory = failing flags = [ nofail ] }
       { factory = second args = "b = 2" condition = [ ] }
       { factory = adapter args = { c = [ FL ] } } ]`,
  );
  const events: unknown[] = [];
  const loader = ({ name, props }: { name: string; props: ReadonlyMap<string, string> }) => {
    if (name === 'failing') throw new Error('as the test wants');
    events.push([name, Object.fromEntries(props)]);
    return { close: () => void events.push(`closed ${name}`) };
  };
  const config = load('pipewire.conf', {}, file);
  await (await createObjects(config, loader)).close();
  expect(events).toEqual([
    ['first', { a: '1' }],
    ['second', { b: '2', added: '3' }],
    ['adapter', { c: '[ FL ]' }],
    'closed adapter',
    'closed second',
    'closed first',
  ]);
  expect([...moduleArguments(config, 'libpipewire-module-second')!]).toEqual([
    ['b', '2'],
    ['added', '3'],
  ]);
  expect(moduleArguments(config, 'libpipewire-module-rt')).toBeUndefined();
});

test("a stream's properties come from the config, the program, the rules and the variables, in that order", () => {
  box.dropIn(
    'client.conf',
    `stream.properties = { a = config b = config c = config d = config }
     stream.rules = [ { matches = [ { b = own } ] actions = { update-props = { c = rule d = rule } } } ]`,
  );
  const env = {
    PIPEWIRE_PROPS: '{ d = variable }',
    PIPEWIRE_NODE: 'sink',
    PIPEWIRE_LATENCY: '64/48000',
    PIPEWIRE_QUANTUM: '256/44100',
  };
  expect(
    Object.fromEntries(streamProperties(load('client.conf', env), dictOf({ b: 'own', c: 'own' }))),
  ).toMatchObject({
    ...{
      a: 'config',
      b: 'own',
      c: 'rule',
      d: 'variable',
      'target.object': 'sink',
      'node.latency': '64/48000',
    },
    ...{ 'node.force-quantum': '256', 'node.force-rate': '44100' },
  });
});

test("a filter has the sections of filters on top of a stream's", () => {
  box.dropIn(
    'client.conf',
    `stream.properties = { a = stream b = stream }  filter.properties = { b = filter }
     filter.rules = [ { matches = [ { b = filter } ] actions = { update-props = { c = rule } } } ]`,
  );
  const picked = (kind) =>
    ['a', 'b', 'c'].map((key) => streamProperties(load('client.conf'), dictOf(), kind).get(key));
  expect([picked('filter'), picked('stream')]).toEqual([
    ['stream', 'filter', 'rule'],
    ['stream', 'stream', undefined],
  ]);
});

test('a watched config follows new folders, renames, links and removals, and outlasts a broken edit', async () => {
  const seen: (string | undefined)[] = [];
  const watcher = watchConfig(load('pipewire.conf'), (config) => seen.push(rateOf(config)));
  const changes = (count: number) => until(`change ${count}`, () => seen.length >= count);
  try {
    const path = box.dropIn('pipewire.conf', rate(8000));
    await changes(1);
    renameSync(box.write('saved', rate(16000)), path);
    await changes(2);
    box.dropIn('pipewire.conf', 'context.properties = { default.clock.rate = ');
    symlinkSync(
      box.write('dotfiles/a.conf', '# nothing yet'),
      box.path('config/pipewire/pipewire.conf.d/99.conf'),
    );
    await changes(3);
    box.write('dotfiles/a.conf', rate(22050));
    await changes(4);
    rmSync(box.path('config/pipewire'), { recursive: true });
    await changes(5);
    expect(seen).toEqual(['8000', '16000', '16000', '22050', '48000']);
  } finally {
    watcher.close();
  }
});
