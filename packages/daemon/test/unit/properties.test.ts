// Properties of nodes, ports and clients that the daemon acts on, apart from those for scheduling.
import { afterEach, expect, jest, test } from '@jest/globals';
import { Clock } from '@pipeloom/graph';
import {
  dictOf,
  type DictInit,
  IoKey,
  IoType,
  latencyFromPod,
  latencyToPod,
  ObjectType,
  ParamId,
  pod,
  podToJson,
  zeroLatency,
} from '@pipeloom/spa';
import { Settings } from '../../src/clock/settings.js';
import { logPropertyProblems } from '../../src/core/props.js';
import { Module } from '../../src/core/module.js';
import { addMetadataFactory } from '../../src/factories/metadata-factory.js';
import { CLOCK } from '../../src/memory/activation.js';
import { accessPolicy } from '../../src/server/access.js';
import { cleanUp, logged, Rig } from './rig.js';

afterEach(cleanUp);

const ruleSetting = (props: string) =>
  `[ { matches = [ { node.name = sink } ] actions = { update-props = { ${props} } } } ]`;

test('node.param.PARAM sets that param once, from the node or from a rule, and is not shown', () => {
  const rig = new Rig({}, { rules: ruleSetting('node.param.ProcessLatency = { rate = 7 }') });
  const sink = rig.sink('sink', { 'node.param.Props': '{ mute = true }' });
  sink.impl.change({ 'node.nick': 'other' });
  expect(sink.impl.params.map(podToJson)).toEqual([{ mute: true }, { rate: 7 }]);
  expect([...sink.props.keys()].filter((key) => key.includes('param'))).toEqual([]);
});

test.each([
  ['node.param.Prop', '{ }', 'there is no param named "Prop"'],
  ['node.param.Props', '{ mut = true }', "Props has no key 'mut'"],
  ['node.param.Props', '{ mute', ''],
])('%s = %s costs a warning, and not the node', (key, value, cause) => {
  const lines = logged('pw.core');
  const sink = new Rig().sink('sink', { [key]: value });
  expect(lines).toEqual([expect.stringContaining(`(sink): ${key} has no effect: ${cause}`)]);
  expect(sink.isUsable).toBe(true);
});

test('a rule can name the clock', () => {
  const record = new Rig({}, { rules: ruleSetting('clock.name = word') }).sink('sink').activation.snapshot();
  expect(record.toString('utf8', CLOCK + Clock.name, CLOCK + Clock.name + 5)).toBe('word\0');
});

test.each<[DictInit, DictInit, string[]]>([
  [{}, {}, ['playback_1', 'capture_1']],
  [{}, { 'audio.channel': 'FL', 'port.monitor': true }, ['playback_FL', 'monitor_FL']],
  [
    { 'node.channel-names': '[ "Left Ear" right ]' },
    { 'audio.channel': 'FL' },
    ['playback_Left Ear', 'capture_Left Ear'],
  ],
  [{ 'node.network': true }, {}, ['send_1', 'receive_1']],
  [{ 'node.device-port-name-prefix': '' }, {}, ['1', '1']],
  [{}, { 'port.name': 'own' }, ['own', 'own']],
])('a sink with %j and ports with %j calls them %j', (props, portProps, names) => {
  const { ports } = new Rig().sink('sink', props, { props: portProps });
  expect(ports.map((side) => side.get(0)?.props.get('port.name'))).toEqual(names);
});

test.each([
  [false, 900],
  [true, 100],
])('where a port.ignore-latency is %s, the stream learns of %i frames', async (ignored, frames) => {
  const rig = new Rig();
  const params = (rate: number) => ({
    [ParamId.Latency]: [latencyToPod({ ...zeroLatency(0), minRate: rate, maxRate: rate })],
  });
  const stream = rig.node('stream', {}, { params: params(0) });
  rig.link(stream, rig.sink('near', {}, { params: params(100) }));
  rig.link(stream, rig.sink('far', {}, { params: params(900), props: { 'port.ignore-latency': ignored } }));
  await rig.settle();
  expect(latencyFromPod(stream.impl.portParams.findLast(({ id }) => id === ParamId.Latency))?.maxRate).toBe(
    frames,
  );
});

test.each([
  [4, 4],
  [1024, 64],
])('link.max-buffers = %i allows %i', (written, allowed) => {
  expect(new Settings(dictOf({ 'link.max-buffers': written })).maxBuffers).toBe(allowed);
});

test.each<[DictInit, string[]]>([
  [{}, ['unrestricted', 'unrestricted']],
  [{ 'access.legacy': false }, ['default', 'unrestricted']],
  [{ 'access.socket': '{ core = picky }' }, ['picky', 'default']],
])("with the access module's %j, the two sockets give %j", (args, rights) => {
  const decide = accessPolicy(dictOf(args));
  const through = (socket: string) =>
    dictOf(decide(dictOf({ 'pipewire.sec.socket': socket }), 'core')).get('pipewire.access');
  expect(['core', 'core-manager'].map(through)).toEqual(rights);
});

test('of the properties given at run time, those without effect are logged, and no others', () => {
  const lines = logged('pw.core');
  logPropertyProblems(
    'it',
    dictOf({
      'node.loop.class': 'main',
      'node.loop.name': 'data-loop.0',
      'node.passive': 'yes',
      'my.own': 1,
      'node.param.Props': '{}',
    }),
  );
  expect(lines).toEqual([
    expect.stringMatching(/^it: node.loop.class has no effect: /),
    expect.stringMatching(/^it: node.passive must be one of /),
  ]);
});

test('wrong properties cannot flood the log, and are logged again later', () => {
  const lines = logged('pw.core');
  const start = Math.ceil(performance.now());
  const clock = jest.spyOn(performance, 'now').mockReturnValue(start + 60_000);
  const wrong = dictOf({ 'node.passive': 'yes' });
  for (let count = 0; count < 1000; count++) logPropertyProblems('x'.repeat(10_000), wrong);
  expect(lines).toHaveLength(65);
  expect(lines[0]).toMatch(/^x{512}…x+: node.passive must be one of /);
  expect(lines[0]).toHaveLength(1025);
  expect(lines[64]).toContain('too many warnings');
  clock.mockReturnValue(start + 70_000);
  logPropertyProblems('it', wrong);
  expect(lines).toHaveLength(66);
});

test.each([
  [true, true, 'true'],
  [true, false, undefined],
  [false, true, undefined],
])('with node.async = %s, and support by the sink %s, link.async is %s', (async, supports, expected) => {
  const rig = new Rig();
  const io = pod.object(ObjectType.ParamIO, ParamId.IO, { [IoKey.id]: pod.id(IoType.AsyncBuffers) });
  const port = { params: { [ParamId.IO]: [io] } };
  const link = rig.link(
    rig.node('stream', { 'node.async': async }, port),
    rig.sink('sink', {}, supports ? port : {}),
  );
  expect(link.props.get('link.async')).toBe(expected);
});

test.each([
  ['[ { key = a, value = b } ]', []],
  ['{ key = a }', [expect.stringContaining('it must be a list')]],
  ['[ { value = b } ]', [expect.stringContaining('has no key')]],
])('metadata.values = %s logs %j', (values, warnings) => {
  const lines = logged('mod.metadata');
  void addMetadataFactory(new Module(new Rig().registry, 'metadata', undefined)).create(
    dictOf({ 'metadata.values': values }),
  );
  expect(lines).toEqual(warnings);
});
