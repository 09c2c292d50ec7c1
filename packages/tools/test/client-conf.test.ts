// What client.conf and the user's own properties do to the tools and to Node programs.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from '@jest/globals';
import { encodeWav, node, ours, PROJECT_ROOT } from '@pipeloom/testkit';
import { type Dumped, nullNode, Studio } from './support/studio.js';

const studio = new Studio('ours', (box) => {
  box.write('clip.wav', encodeWav(new Int16Array(200)));
  box.write('filter.mjs', 'export default () => () => {};');
});
const configure = (content: string) => studio.box.dropIn('client.conf', content);
afterEach(() => rmSync(configure('')));

/** A Node program that has `loom`, and ends after `body`. */
const program = (body: string) =>
  node(
    studio.box.write(
      'program.mjs',
      `import { connect } from '${join(PROJECT_ROOT, 'lib/api.js')}';
       const loom = await connect();
       ${body};
       await loom.close();`,
    ),
  );
const lines = (text: string) => text.split('\n').filter(Boolean);

test.each([
  'pw-cli ls',
  'pw-dot -o -',
  'pw-dump',
  'pw-link -l',
  'pw-loopback',
  'pw-metadata',
  'pw-mon',
  'pw-play clip.wav',
  'pw-top -b',
  'pipeloom why',
  'wpctl status',
  'api',
])('%s looks for the daemon that remote.name names', async (line) => {
  configure('context.properties = { remote.name = elsewhere }');
  const [name, ...args] = line.split(' ');
  const { stderr } = await studio.box.attempt(name === 'api' ? program('') : ours(name), args);
  expect(stderr).toContain(`no server is running at ${join(studio.box.runtimeDir, 'elsewhere')} `);
});

test('--remote, PIPEWIRE_REMOTE and pipeloom run win over remote.name', async () => {
  configure('context.properties = { remote.name = elsewhere }');
  expect(await studio.ours('pw-link', '-r', 'pipewire-0', '-i')).toContain('speakers');
  const env = { PIPEWIRE_REMOTE: 'pipewire-0' };
  expect((await studio.box.run(ours('pw-link'), ['-i'], { env })).stdout).toContain('speakers');
  expect(await studio.ours('pipeloom', 'run', '--', ...ours('pw-link').argv, '-i')).toContain('speakers');
});

test('remote.intention chooses the socket, and application.* describes the client', async () => {
  configure('context.properties = { remote.intention = manager, application.id = org.example.Mine }');
  const listing = `console.log(JSON.stringify(loom.objects('client').at(-1).properties))`;
  const expected = { 'pipewire.sec.socket': 'pipewire-0-manager', 'application.id': 'org.example.Mine' };
  expect(JSON.parse((await studio.box.run(program(listing))).stdout)).toMatchObject(expected);
  const clients = JSON.parse(await studio.ours('pw-dump', 'Client')) as Dumped[];
  expect(clients.at(-1)?.info?.props).toMatchObject(expected);
});

test('log.level counts, unless PIPEWIRE_DEBUG is set', async () => {
  const path = configure('context.properties = { log.level = 3 }');
  const env = { PIPEWIRE_DEBUG: undefined };
  expect((await studio.box.run(ours('pw-play'), ['clip.wav'], { env })).stderr).toContain(`read ${path}`);
  expect((await studio.box.run(program('loom.play()'), [], { env })).stderr).toContain(`read ${path}`);
  expect((await studio.box.run(ours('pw-play'), ['clip.wav'], { env: { PIPEWIRE_DEBUG: '2' } })).stderr).toBe(
    '',
  );
});

test('stream.properties and stream.rules reach the streams of a tool and of a program', async () => {
  configure(`stream.properties = { my.room = kitchen }
    stream.rules = [ { matches = [ { my.room = kitchen } ] actions = { update-props = { my.floor = ground } } } ]`);
  const children = [
    studio.box.spawn(ours('pw-play'), [studio.longSilence()]),
    studio.box.spawn(program(`loom.play({ name: 'from-api' }); await new Promise(() => {})`)),
  ];
  for (const name of ['pw-play', 'from-api'])
    expect((await studio.node(name)).info?.props).toMatchObject({
      'my.room': 'kitchen',
      'my.floor': 'ground',
    });
  await Promise.all(children.map((child) => child.destroy()));
});

const MISSPELT = 'unknown key "node.latancy" (did you mean "node.latency"?)';
const PROPS = 'node.latancy = 64/48000, my.room = kitchen';

test.each([
  ['pw-play', ['-P', `{ ${PROPS} }`, 'clip.wav'], '--properties'],
  ['pw-link', ['-p', `{ ${PROPS} }`, 'mic', 'spare'], '--props'],
  ['pw-cli', ['create-node', 'adapter', nullNode('made', 'Audio/Sink', PROPS)], 'properties'],
])('%s warns once of a property without effect, and does its work', async (name, args, source) => {
  const { stderr } = await studio.box.run(ours(name), args);
  expect(lines(stderr)).toEqual([expect.stringContaining(` ${source}: ${MISSPELT}`)]);
});

test('pw-loopback does so too', async () => {
  const child = studio.box.spawn(ours('pw-loopback'), ['-n', 'loop', '-i', `{ ${PROPS} }`]);
  await studio.node('output.loop');
  expect(lines((await child.stop()).stderr)).toEqual([expect.stringContaining(MISSPELT)]);
});

test.each([
  'loom.play(options); loom.record(options)',
  'await loom.createSink(options)',
  `await loom.createFilter({ ...options, module: 'filter.mjs' })`,
])('a program that calls %s is warned once', async (calls) => {
  const options = `{ name: 'mine', properties: { 'node.latancy': '64/48000', 'my.room': 'kitchen' } }`;
  const { stderr } = await studio.box.run(program(`const options = ${options}; ${calls}`));
  expect(lines(stderr)).toEqual([expect.stringContaining(MISSPELT)]);
});
