// Rules, their reload, and the commands that explain them.
import { expect, test } from '@jest/globals';
import {
  asS16,
  debian,
  Desk,
  noise,
  ours,
  startDaemon,
  startPulseServer,
  startSessionManager,
  trimSilence,
  until,
  withDesk,
} from '@pipeloom/testkit';

const sinks = (...names: string[]) =>
  `context.objects = [ ${names.map((name) => `{ factory = adapter, args = { factory.name = support.null-audio-sink, node.name = ${name}, audio.position = [ FL FR ] } }`).join(' ')} ]`;
const route = (application: string, target: string) =>
  `stream.rules = [\n{ matches = [ { application.name = "${application}" } ]\n  actions = { update-props = { target.object = ${target} } } } ]`;
const withSinks = (body: Parameters<typeof withDesk>[1], setUp?: (desk: Desk) => unknown) =>
  withDesk('ours', body, (desk) => [
    desk.dropIn('pipewire.conf', sinks('first', 'second', 'third')),
    setUp?.(desk),
  ]);
const lands = (desk: Desk, application: string, sink: string) =>
  until(`${application} on ${sink}`, async () => (await desk.sinkOf(application)) === sink);

test('one rule routes Pulse, native and ALSA clients, and `why` names it by file and line', () =>
  withSinks(
    async (desk) => {
      const file = desk.wav(new Int16Array(48000 * 120));
      await desk.playTone('my-pulse');
      desk.spawn(debian('pw-play'), ['-P', 'application.name=my-native', file]);
      desk.spawn(debian('aplay'), ['-D', 'pipewire', file], {
        env: { PIPEWIRE_PROPS: '{ application.name = my-alsa }' },
      });
      await desk.playTone('stranger');
      for (const name of ['my-pulse', 'my-native', 'my-alsa']) await lands(desk, name, 'second');
      const why = await desk.ours('pipeloom', 'why', 'my-pulse');
      expect(why).toMatch(
        /plays to second .*\n {2}step find-defined-target chose second .*: the rule at .*50-test.conf:3:\d+ sets target.object = second/,
      );
      expect(why).toMatch(/passed over:\n {4}first .*: it is the default/);
      expect(await desk.ours('pipeloom', 'why', 'stranger')).toMatch(
        /find-default-target[^]*does not match: application.name is "stranger"/,
      );
    },
    (desk) => desk.dropIn('wireplumber.conf', route('~^my-', 'second')),
  ));

test('an edit reloads the rules with no gap for others, and a broken one keeps the last good rules', () =>
  withSinks(async (desk, { sessionManager }) => {
    const recording = await desk.record('first.monitor');
    const clip = noise({ frames: 48000 * 50 });
    desk.spawn(debian('paplay'), [desk.wav(clip)]);
    await desk.playTone('mover', '-d', 'second');
    desk.dropIn('wireplumber.conf', route('mover', 'third'));
    await lands(desk, 'mover', 'third');
    desk.dropIn('wireplumber.conf', route('mover', 'second').slice(0, -4));
    await sessionManager!.waitForOutput('last good');
    expect(await desk.sinkOf('mover')).toBe('third');
    const heard = await recording.finish();
    expect([heard.length > 0, heard.findIndex((sample, at) => sample !== clip[at])]).toEqual([true, -1]);
  }));

test('the links of link.rules come back whenever both ends exist', () =>
  withSinks(
    async (desk) => {
      for (let round = 0; round < 2; round++) {
        const module = await desk.sink('visitor');
        await desk.linkShows('-l', 'visitor:monitor_FR\n  |-> third:playback_FR');
        await desk.pactl('unload-module', module);
        expect(await desk.debian('pw-link', '-l')).toBe('');
      }
    },
    (desk) =>
      desk.dropIn(
        'wireplumber.conf',
        'link.rules = [ { output = "visit*:monitor_*", input = "third:playback_*" } ]',
      ),
  ));

test.each([ours, debian])(
  'a rule in client.conf sends pw-play to a sink, and to the next best while that is away',
  (vendor) =>
    withSinks(
      async (desk) => {
        desk.spawn(vendor('pw-play'), [desk.wav(new Int16Array(48000 * 120))]);
        await lands(desk, 'pw-play', 'first');
        await desk.sink('usb');
        expect(await lands(desk, 'pw-play', 'usb')).toBe(true);
      },
      (desk) => desk.dropIn('client.conf', route('pw-play', 'usb')),
    ),
);

test('an idle sink is suspended unless its timeout is 0, and a clip of 50 ms then arrives whole', () =>
  withDesk('ours', async (desk) => {
    await desk.sink('awake', 'session.suspend-timeout-seconds=0');
    await desk.sink('sleepy', 'session.suspend-timeout-seconds=0.05');
    const clip = noise({ frames: 2400 });
    for (const sink of ['awake', 'sleepy']) await desk.debian('paplay', '-d', sink, desk.wav(clip));
    // A passive recorder lets the sink sleep.
    const recorder = desk.spawn(debian('pw-record'), [
      '--target=sleepy',
      '-P',
      'stream.capture.sink=true node.passive=true',
      '--raw',
      '-',
    ]);
    await desk.linkShows('-l', 'pw-record:input_FR');
    await desk.node('sleepy', ({ info }) => info?.state === 'suspended');
    expect((await desk.node('awake')).info?.state).toBe('idle');
    await desk.debian('paplay', '-d', 'sleepy', desk.wav(clip));
    expect(trimSilence(asS16((await recorder.stop('SIGINT')).bytes), 2)).toEqual(clip);
  }));

test('wireplumber.settings and wireplumber.profiles take effect', () =>
  withDesk(
    'ours',
    async (desk) => {
      expect(await desk.list('sinks')).toEqual([]);
      await desk.sink('out');
      await desk.playTone('tone');
      expect(JSON.stringify((await desk.sinkInput('tone'))?.volume)).toContain('"50%"');
    },
    (desk) =>
      desk.dropIn(
        'wireplumber.conf',
        'wireplumber.settings = { node.stream.default-playback-volume = 0.125 } wireplumber.profiles = { main = { hooks.node.fallback-sink = disabled } }',
      ),
  ));

test('wireplumber.profile chooses the profile', () =>
  withDesk(
    'ours',
    async (desk) => expect(await desk.list('sinks')).toEqual([]),
    (desk) =>
      desk.dropIn(
        'wireplumber.conf',
        'context.properties = { wireplumber.profile = bare } wireplumber.profiles = { bare = { hooks.node.fallback-sink = disabled } }',
      ),
  ));

test("Debian's stock pipewire.conf and pipewire-pulse.conf start our servers", async () => {
  const desk = new Desk();
  const env = { PIPEWIRE_CONFIG_DIR: desk.path('debian/current') };
  const daemon = await startDaemon(desk, 'ours', { env });
  await startSessionManager(desk, 'ours');
  await startPulseServer(desk, 'ours', { env });
  const recording = await desk.record('@DEFAULT_MONITOR@');
  const clip = noise({ frames: 4800 });
  await desk.debian('paplay', desk.wav(clip));
  expect(await recording.finish().finally(() => desk.close())).toEqual(clip);
  expect(daemon.stderr).not.toContain('[E]');
});

test('`pipeloom check` names each mistake, and the file that sets each value', async () => {
  const desk = new Desk();
  expect((await desk.ours('pipeloom', 'check', '-q')).trim()).toMatch(/No problems found.$/);
  desk.dropIn(
    'pipewire.conf',
    'context.properties = {\n default.clock.rate = 44100\n default.clock.quantun = 64\n default.clock.min-quantum = 0 }\ncontext.modules = [ { name = libpipewire-module-raop-sink } ]',
  );
  desk.dropIn('client.conf', 'stream.properties = { a = [ }');
  desk.write('config/wireplumber/main.lua.d/50-old.lua', 'rule = {}');
  const { code, stdout } = await desk.attempt(ours('pipeloom'), ['check']).finally(() => desk.close());
  expect(code).toBe(1);
  for (const line of [
    /default.clock.rate = 44100 +\(.*50-test.conf:2:2\)/,
    /50-test.conf:3:2: warning: .*"default.clock.quantun".*"default.clock.quantum"/,
    /50-test.conf:4:\d+: error: default.clock.min-quantum must be a whole number from 1/,
    /50-test.conf:5:\d+: warning: pipeloom has no module libpipewire-module-raop-sink/,
    /client.conf.d\/50-test.conf:1:\d+: error: /,
    /50-old.lua: warning: Lua config is not read/,
  ])
    expect(stdout).toMatch(line);
});
