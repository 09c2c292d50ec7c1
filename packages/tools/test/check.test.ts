// Nothing in a config file is accepted and ignored: `pipeloom check` and the log say the same of it.
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { Desk, ours, startStack, until } from '@pipeloom/testkit';

type Row = [file: string, content: string, message?: RegExp];

const context = (setting: string) => `context.properties = { ${setting} }`;
const stream = (setting: string) => `stream.properties = { ${setting} }`;
const rule = (section: string, setting: string, match = 'node.name = nobody') =>
  `${section} = [ { matches = [ { ${match} } ] actions = { update-props = { ${setting} } } } ]`;
const card = (setting: string) => rule('monitor.alsa.rules', setting);
const loopback = (args: string) =>
  `context.modules = [ { name = libpipewire-module-loopback args = { playback.props = { node.autoconnect = false } ${args} } } ]`;
const sink = (args: string) =>
  `context.objects = [ { factory = adapter args = { factory.name = support.null-audio-sink ${args} } } ]`;
const pulse = (command: string) => `pulse.cmd = [ { cmd = load-module args = "${command}" } ]`;
const [DAEMON, PULSE, SESSION] = ['pipewire.conf', 'pipewire-pulse.conf', 'wireplumber.conf'];

const TOLD: Row[] = [
  [DAEMON, context('context.num-data-loops = 2'), /context.num-data-loops has no effect/],
  [
    DAEMON,
    'filter.properties = { node.latency = 64/48000 }',
    /filter.properties has no effect: .* client.conf/,
  ],
  [DAEMON, context('resample.quality = 10'), /resample.quality has no effect here: it belongs in/],
  [DAEMON, context('mem.lock-everything = true'), /unknown key "mem.lock-everything"/],
  [PULSE, context('default.clock.rate = 44100'), /belongs in context.properties of pipewire.conf/],
  [PULSE, stream('dither.method = round'), /dither.method must be one of/],
  [PULSE, stream('channelmix.lfe-cutoff = 150'), /channelmix.lfe-cutoff has no effect/],
  [PULSE, stream('target.object = $SINK'), /variables are not expanded/],
  [SESSION, 'monitor.alsa.properties = { alsa.reserve = true }', /alsa.reserve has no effect/],
  [SESSION, card('api.acp.auto-port = true'), /api.acp.auto-port has no effect/],
  [SESSION, card('api.alsa.split-enable = true'), /api.alsa.split-enable has no effect/],
  [SESSION, card('api.acp.auto-profile = true'), /api.acp.auto-profile has no effect/],
  [SESSION, card('api.alsa.auto-link = true'), /api.alsa.auto-link has no effect/],
  [SESSION, card('api.alsa.multirate = false'), /api.alsa.multirate has no effect/],
  [SESSION, card('bluez5.auto-connect = [ a2dp_sink ]'), /no Bluetooth/],
  [SESSION, rule('stream.rules', 'node.latency = 64/48000'), /belongs in .* client.conf/],
  [
    SESSION,
    rule('stream.rules', "target.object = 'headset'"),
    /:1:\d+: (warning: )?'headset' .* double quotes/,
  ],
  [SESSION, rule('access.rules', 'default-permissions = all'), /did you mean "default_permissions"/],
  [SESSION, context('wireplumber.profile = mian'), /unknown profile "mian"/],
  [
    SESSION,
    'link.rules = [ { output = "a:*" input = "b:*" props = { link.pasive = true } } ]',
    /"link.passive"/,
  ],
  [SESSION, 'wireplumber.profiles = { main = { monitor.v4l2 = required } }', /no feature "monitor.v4l2"/],
  [DAEMON, sink('node.name = eq filter.smart = true'), /filter.smart has no effect/],
  [DAEMON, sink('node.name = wide audio.channels = 65'), /audio.channels must be .* 64, not 65/],
  [DAEMON, loopback('audio.rate = $RATE'), /audio.rate must be .*, not \$RATE/],
  [DAEMON, loopback('audio.channels = 65'), /audio.channels must be .* 64, not 65/],
  [DAEMON, loopback('volume = 3'), /unknown .*"volume"/],
  [DAEMON, 'context.modules = [ { name = libpipewire-module-protocol-pulse } ]', /pipewire-pulse.conf/],
  [PULSE, pulse('module-combine-sink sinks=none resample_method=soxr-vhq'), /resample_method/],
  [PULSE, pulse('module-loopback source=none adjust_time=5'), /adjust_time/],
  [PULSE, pulse('module-virtual-sink sink_name=v1 use_volume_sharing=yes'), /use_volume_sharing/],
  [PULSE, pulse('module-virtual-sink sink_name=v2 force_flat_volume=yes'), /force_flat_volume/],
  [PULSE, pulse('module-remap-sink sink_name=r1 format=s16le'), /format/],
  [PULSE, pulse('module-remap-sink sink_name=r2 rate=44100'), /rate/],
];

const HARMLESS: Row[] = [
  [DAEMON, context('studio.mode = live')],
  [DAEMON, context('context.num-data-loops = 1  support.dbus = false  mem.allow-mlock = true')],
  [DAEMON, sink('node.name = quoted node.description = "\'Tis a sink; // really"')],
  [DAEMON, 'filter.rules = []'],
  [PULSE, stream('my.room = kitchen  media.artist = nobody  dither.method = none  filter.smart = false')],
  [SESSION, rule('stream.rules', 'my.kind = call', 'my.room = kitchen')],
  [SESSION, card('api.alsa.split-enable = false  api.alsa.use-ucm = true  api.alsa.ignore-dB = false')],
  [SESSION, 'monitor.bluez.rules = []  monitor.alsa.properties = { alsa.reserve = false }'],
  [SESSION, 'wireplumber.settings = { bluetooth.autoswitch-to-headset-profile = false }'],
  [
    SESSION,
    'wireplumber.profiles = { main = { monitor.libcamera = disabled  support.settings = required } }',
  ],
];

describe('with all of these in drop-ins', () => {
  const desk = new Desk();
  const nameOf = (row: Row) => `row-${100 + [...TOLD, ...HARMLESS].indexOf(row)}.conf`;
  const linesAbout = (row: Row, text: string) =>
    text.split('\n').filter((line) => line.includes(`${nameOf(row)}:`));
  let printed = '';
  let log = () => '';

  beforeAll(async () => {
    for (const row of [...TOLD, ...HARMLESS]) desk.dropIn(row[0], row[1], nameOf(row));
    printed = (await desk.attempt(ours('pipeloom'), ['check', '-q'])).stdout;
    const stack = await startStack(desk, 'ours');
    log = () =>
      [stack.daemon, stack.sessionManager, stack.pulseServer].map((child) => child?.stderr).join('\n');
  });
  afterAll(() => desk.close());

  test.each(TOLD.map((row) => [row[0], row[1], row]))(
    '%s: %s gets its line and cause',
    async (_, __, row) => {
      expect(linesAbout(row, printed)).toEqual([expect.stringMatching(row[2])]);
      await until('the log line', () => linesAbout(row, log()).some((line) => row[2].test(line)));
    },
  );

  test.each(HARMLESS.map((row) => [row[0], row[1], row]))('%s: %s gets no word', (_, __, row) => {
    expect(linesAbout(row, `${printed}\n${log()}`)).toEqual([]);
  });
});
