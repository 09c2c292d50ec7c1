// What a back end gets for one folder and one line in the list.
import { mkdirSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { connect, GraphView, setParam } from '@pipeloom/client';
import { profileChoiceToPod } from '@pipeloom/spa';
import {
  type Child,
  childrenOf,
  Desk,
  node,
  ours,
  shell,
  type Stack,
  startSessionManager,
  startStack,
  startUp,
  until,
} from '@pipeloom/testkit';

const rule = (match: string, props: string) =>
  `{ matches = [ { ${match} } ] actions = { update-props = { ${props} } } }`;

class FakeDesk extends Desk {
  constructor() {
    super();
    this.env.PIPELOOM_TEST_PARTS = '1';
    mkdirSync(this.path('dev/fake'), { recursive: true });
  }

  async plugIn(entry: string): Promise<void> {
    await this.run(shell('mkdir "$1" && mkfifo "$1/commands"'), [entry]);
    renameSync(this.path(entry), this.path('dev/fake', entry));
  }

  pullOut(entry: string): void {
    rmSync(this.path('dev/fake', entry), { recursive: true });
  }

  tell(entry: string, command: string): Promise<void> {
    return writeFile(this.path('dev/fake', entry, 'commands'), `${command}\n`);
  }

  async names(what: string): Promise<string[]> {
    return (await this.list(what)).map(({ name }) => String(name)).sort();
  }

  async has(what: string, name: string, wanted = true): Promise<void> {
    await until(
      `${name} to ${wanted ? 'come' : 'go'}`,
      async () => (await this.names(what)).includes(name) === wanted,
    );
  }

  async whyDevices(): Promise<string> {
    const entry = new URL('../../session-manager/dist/index.js', import.meta.url).href;
    const script = `import('${entry}').then(async (all) => console.log(await all.explainDevices()))`;
    return (await this.run(node(this.write('why.mjs', script)))).stdout;
  }

  async portOf(sink: string): Promise<unknown> {
    return (await this.list('sinks')).find(({ name }) => name === sink)?.active_port;
  }

  /** The loudest sample that the hardware would play of a level of 16,000. */
  async levelAt(sink: string): Promise<number> {
    const recording = await this.record(`${sink}.monitor`);
    await this.debian('paplay', '-d', sink, this.wav(new Int16Array(19_200).fill(16_000)));
    return (await recording.finish()).reduce((most, sample) => Math.max(most, sample), 0);
  }
}

describe('on one desk, case after case', () => {
  const desk = new FakeDesk();
  let up: Child;

  beforeAll(async () => {
    const rules = [
      rule('device.name = fake_card.box.7', 'device.description = "Second box"'),
      rule('node.name = fake_output.box.7.music', 'channelmix.lock-volumes = true'),
      rule('device.name = fake_card.unwanted', 'device.disabled = true'),
      rule('device.name = fake_card.phone', 'device.profile = call'),
      rule('node.name = fake_output.phone.call', 'api.fake.channels = 1'),
    ];
    desk.dropIn('wireplumber.conf', `monitor.fake.rules = [ ${rules.join(' ')} ]`);
    for (const entry of ['box.1', 'box.7', 'unwanted.1', 'phone.1']) await desk.plugIn(entry);
    up = await startUp(desk, { env: { PIPEWIRE_DEBUG: 'W,s-device:I' } });
  });
  afterAll(() => desk.close());

  test('devices and nodes are named, two alike differently, and rules apply to both', async () => {
    expect(await desk.names('cards')).toEqual(['fake_card.box', 'fake_card.box.7', 'fake_card.phone']);
    const sinks = (await desk.list('sinks')).map(({ name, description, channel_map }) => [
      name,
      description,
      channel_map,
    ]);
    expect(sinks.sort()).toEqual([
      ['fake_output.box.7.music', 'Second box music', 'front-left,front-right'],
      ['fake_output.box.music', 'Fake music', 'front-left,front-right'],
      ['fake_output.phone.call', 'Fake call', 'mono'],
    ]);
    await up.waitForOutput(
      'fake_card.box: step find-best-profile chose the profile music: it has the highest priority',
    );
  });

  test('a new device plays at the default volume', async () => {
    expect(await desk.levelAt('fake_output.box.music')).toBe(16_000 * 0.064);
  });

  test('also after its profile was left and chosen again in one go', async () => {
    const view = await GraphView.open(await connect({ remote: desk.nativeSocket }), { Device: [] });
    const { proxy } = view.all('Device').find(({ props }) => props.get('device.name') === 'fake_card.box')!;
    await Promise.all(['off', 'music'].map((name) => setParam(proxy!, profileChoiceToPod({ name }))));
    view.core.close();
    await desk.has('sinks', 'fake_output.box.music');
    expect(await desk.levelAt('fake_output.box.music')).toBe(16_000 * 0.064);
  });

  test('a node whose volume is locked follows its route, and no one else', async () => {
    const sink = 'fake_output.box.7.music';
    expect(await desk.levelAt(sink)).toBe(16_000 * 0.064);
    const id = String((await desk.node(sink)).id);
    const { stderr } = await desk.attempt(ours('pw-cli'), ['set-param', id, 'Props', '{ mute = true }']);
    expect(stderr).toContain('locked by channelmix.lock-volumes');
  });

  test("pactl and both wpctl's choose profiles", async () => {
    const { id } = (await desk.dump()).find(({ info }) => info?.props?.['device.name'] === 'fake_card.box')!;
    await desk.ours('wpctl', 'set-profile', String(id), 'call');
    await desk.has('sinks', 'fake_output.box.call');
    await desk.debian('wpctl', 'set-profile', String(id), '0');
    await desk.has('sinks', 'fake_output.box.call', false);
    expect(await desk.list('cards')).toContainEqual(
      expect.objectContaining({ name: 'fake_card.box', active_profile: 'off' }),
    );
    await desk.pactl('set-card-profile', 'fake_card.box', 'call');
    expect(await desk.names('sinks')).toContain('fake_output.box.call');
  });

  test('a jack switches the route', async () => {
    await desk.tell('box.7', 'plug');
    await until('headphones', async () => (await desk.portOf('fake_output.box.7.music')) === 'headphones');
    await desk.tell('box.7', 'unplug');
    await until('the speaker', async () => (await desk.portOf('fake_output.box.7.music')) === 'speaker');
  });

  test('a new session manager adopts what exists', async () => {
    await desk.pactl('set-sink-volume', 'fake_output.box.call', '50%');
    const summary = async () =>
      (await desk.list('sinks')).map(({ index, name, volume }) => [index, name, volume]);
    const before = await summary();
    process.kill(childrenOf(up.pid).get('session-manager')!, 'SIGTERM');
    await up.waitForOutput('restarting it');
    await until('its successor', () => desk.ours('pipeloom', 'why'));
    // Announcements are dealt with in order, so those of the others are over when this one is.
    await desk.plugIn('zebra.1');
    await desk.has('sinks', 'fake_output.zebra.music');
    desk.pullOut('zebra.1');
    await desk.has('cards', 'fake_card.zebra', false);
    expect(await summary()).toEqual(before);
  });

  test('a new server restores profile and volume, for each of two alike', async () => {
    await up.stop();
    up = await startUp(desk);
    expect(await desk.levelAt('fake_output.box.call')).toBe(16_000 * 0.125);
    expect(await desk.levelAt('fake_output.box.7.music')).toBe(16_000 * 0.064);
  });

  test('a stream leaves a device that is pulled out, and returns with it', async () => {
    const { child } = await desk.playTone('tone', '-d', 'fake_output.box.call');
    desk.pullOut('box.1');
    await until(
      'another sink',
      async () => ![undefined, 'fake_output.box.call'].includes((await desk.sinkOf('tone')) as string),
    );
    await desk.plugIn('box.1');
    await until('its sink', async () => (await desk.sinkOf('tone')) === 'fake_output.box.call');
    await child.destroy();
  });

  test.each(['throw', 'throw-in-timer', 'throw-in-listener', 'reject'])(
    'the fault "%s" in a device ends that device alone, which is made again',
    async (fault) => {
      const services = childrenOf(up.pid);
      const indexes = async () => new Map((await desk.list('cards')).map(({ name, index }) => [name, index]));
      const before = await indexes();
      await desk.tell('phone.1', fault);
      await up.waitForOutput(`fake_card.phone has failed, and is removed: the fault "${fault}"`);
      await desk.pactl('set-card-profile', 'fake_card.box.7', 'call');
      await desk.pactl('set-card-profile', 'fake_card.box.7', 'music');
      // An announcement cuts the pause short, which has grown after the first fault.
      if (fault !== 'throw') utimesSync(desk.path('dev/fake/phone.1'), new Date(), new Date());
      await desk.has('sinks', 'fake_output.phone.call');
      expect(await desk.names('sinks')).toEqual([
        'fake_output.box.7.music',
        'fake_output.box.call',
        'fake_output.phone.call',
      ]);
      const renewed = [...(await indexes())].filter(([name, index]) => before.get(name) !== index);
      expect(renewed.map(([name]) => name)).toEqual(['fake_card.phone']);
      expect(childrenOf(up.pid)).toEqual(services);
    },
  );

  test('a node or a device that a user destroys stays away, until it is wanted anew', async () => {
    const idOf = async (key: string, name: string) =>
      String((await desk.dump()).find(({ info }) => info?.props?.[key] === name)!.id);
    await desk.debian('pw-cli', 'destroy', await idOf('node.name', 'fake_output.box.call'));
    await desk.debian('pw-cli', 'destroy', await idOf('device.name', 'fake_card.phone'));
    // This announces all hardware again, and its fault takes as long as another attempt at the others would.
    await desk.plugIn('zebra.1');
    await desk.has('sinks', 'fake_output.zebra.music');
    await desk.tell('box.1', 'plug');
    await desk.tell('zebra.1', 'throw');
    await up.waitForOutput('fake_card.zebra has failed');
    await desk.has('sinks', 'fake_output.zebra.music');
    expect(await desk.names('sinks')).toEqual(['fake_output.box.7.music', 'fake_output.zebra.music']);
    expect((await desk.whyDevices()).split('\n')).toEqual(
      expect.arrayContaining([
        '  its node call has been destroyed by a client',
        'fake_card.phone is left out: a client has destroyed it',
        'fake_card.unwanted is left out: a rule sets device.disabled',
      ]),
    );
    for (const profile of ['music', 'call']) await desk.pactl('set-card-profile', 'fake_card.box', profile);
    await desk.has('sinks', 'fake_output.box.call');
    for (const entry of ['phone.1', 'zebra.1']) desk.pullOut(entry);
    await desk.has('cards', 'fake_card.zebra', false);
    await desk.plugIn('phone.1');
    await desk.has('sinks', 'fake_output.phone.call');
  });
});

describe('with a session manager for each case', () => {
  const desk = new FakeDesk();
  let stack: Stack;

  beforeAll(async () => {
    await desk.plugIn('box.1');
    const args = `factory.name = api.fake.device, device.name = fake_card.own, api.fake.path = "${desk.path('own')}"`;
    await desk.run(shell('mkdir own && mkfifo own/commands'));
    desk.dropIn(
      'pipewire.conf',
      `context.objects = [ { factory = spa-device-factory, args = { ${args} } } ]`,
    );
    stack = await startStack(desk, { daemon: 'ours', pulseServer: 'ours' });
    desk.keepRunning();
  });
  afterAll(() => desk.close());

  async function manageWith(config: string): Promise<Child> {
    await desk.sweep();
    desk.dropIn('wireplumber.conf', config);
    return startSessionManager(desk, 'ours');
  }

  test.each(['monitor.fake', 'hardware.audio'])(
    '%s = disabled leaves the hardware alone',
    async (feature) => {
      await manageWith(`wireplumber.profiles = { main = { ${feature} = disabled } }`);
      expect(await desk.names('cards')).toEqual(['fake_card.own']);
    },
  );

  test('a device from context.objects gets a profile, nodes and a volume', async () => {
    await manageWith('');
    expect(await desk.levelAt('fake_output.own.music')).toBe(16_000 * 0.064);
  });

  test.each(['throw', 'throw-in-timer', 'throw-in-listener', 'reject'])(
    'the fault "%s" in discovery ends only that',
    async (fault) => {
      const manager = await manageWith('');
      desk.write(`dev/fake/${fault}`, '');
      await manager.waitForOutput(`monitor.fake has failed, and finds no more devices: the fault "${fault}"`);
      desk.pullOut(fault);
      for (const profile of ['call', 'music']) {
        await desk.pactl('set-card-profile', 'fake_card.box', profile);
        await desk.has('sinks', `fake_output.box.${profile}`);
      }
      expect(manager.running).toBe(true);
    },
  );

  test('a device that fails at once, or cannot be opened, is told of once and tried again', async () => {
    await desk.sweep();
    await desk.plugIn('brittle.1');
    mkdirSync(desk.path('dev/fake/closed.1'));
    const manager = await manageWith(
      `monitor.fake.rules = [ ${rule('device.name = fake_card.brittle', 'api.fake.fails-at-once = true')} ]`,
    );
    for (const profile of ['call', 'music']) await desk.pactl('set-card-profile', 'fake_card.box', profile);
    await until('both faults', async () => {
      const why = await desk.whyDevices();
      return (
        /fake_card.brittle.*tried again/.test(why) &&
        /cannot use fake_card.closed: ENOENT.*tried again/.test(why)
      );
    });
    // Nothing of this shows in the folder that is watched.
    desk.write('dev/fake/closed.1/commands/in-the-way', '');
    await manager.waitForOutput('cannot use fake_card.closed: EISDIR');
    rmSync(desk.path('dev/fake/closed.1/commands'), { recursive: true });
    await desk.run(shell('mkfifo dev/fake/closed.1/commands'));
    await desk.has('sinks', 'fake_output.closed.music');
    await desk.has('cards', 'fake_card.brittle', false);
    expect(stack.daemon.stderr.match(/fake_card.brittle has failed/g)).toHaveLength(1);
    expect(manager.stderr.match(/cannot use fake_card.closed: ENOENT/g)).toHaveLength(1);
  });

  test("the daemon logs what is wrong in a client's properties, but not again what a file was told", async () => {
    for (const entry of ['brittle.1', 'closed.1']) desk.pullOut(entry);
    const manager = await manageWith(
      `monitor.fake.rules = [ ${rule('node.name = "~fake_"', 'api.fake.lights = true')} ]`,
    );
    await desk.pactl('set-card-profile', 'fake_card.box', 'call');
    const props = 'factory.name = api.fake.sink, node.name = odd, audio.channels = 65, audio.rate = $RATE';
    await desk.debian('pw-cli', 'create-node', 'adapter', `{ ${props} }`);
    await stack.daemon.waitForOutput(/odd.*audio.channels must be .*, not 65/);
    await stack.daemon.waitForOutput(/odd.*audio.rate must be .*, not \$RATE/);
    await desk.attempt(ours('pw-cli'), [
      'create-device',
      'spa-device-factory',
      '{ factory.name = api.fake.device, api.fake.fails-at-once = maybe }',
    ]);
    await stack.daemon.waitForOutput('api.fake.fails-at-once must be true or false');
    expect(manager.stderr).toContain('api.fake.lights has no effect');
    expect(stack.daemon.stderr).not.toContain('api.fake.lights');
  });
});

describe('pipeloom check', () => {
  const desk = new FakeDesk();
  afterAll(() => desk.close());
  const check = async (config: string, env = {}) => {
    desk.dropIn('wireplumber.conf', config);
    const { stdout, stderr } = await desk.attempt(ours('pipeloom'), ['check'], { env });
    return stdout + stderr;
  };

  test("knows the back end's keys", async () => {
    const props = '\napi.fake.channels = 3\napi.fake.lights = true\napi.fake.chanels = 1\n';
    const said = await check(`monitor.fake.rules = [ ${rule('node.name = a', props)} ]`);
    expect(said).toMatch(/50-test.conf:2:\d+.*api.fake.channels must be a whole number from 1 to 2, not 3/);
    expect(said).toMatch(/50-test.conf:3:\d+.*api.fake.lights has no effect: a fake device has no lights/);
    expect(said).toMatch(/50-test.conf:4:\d+.*api.fake.chanels.*did you mean "?api.fake.channels/);
  });

  test('knows nothing of it without PIPELOOM_TEST_PARTS', async () => {
    const config = `monitor.fake.rules = []\nmonitor.fak.rules = []
      stream.rules = [ ${rule('node.name = a', 'api.fake.chanels = 1')} ]`;
    const said = await check(config, { PIPELOOM_TEST_PARTS: undefined });
    expect(said).toMatch(/50-test.conf:1:\d+.*unknown section "?monitor.fake.rules/);
    expect(said).not.toMatch(/did you mean "?\S*fake/);
  });
});
