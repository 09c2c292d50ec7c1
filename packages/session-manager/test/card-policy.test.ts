// Device policy on a mock laptop, as a user meets it. The cases of a group share a server, and follow each other.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import {
  type Child,
  debian,
  Desk,
  type Dumped,
  ours,
  type Printed,
  startDaemon,
  startPulseServer,
  startSessionManager,
  until,
} from '@pipeloom/testkit';
import { BIG_LAPTOP, MockCard, now, useSystemData } from '../../devices/test/mock-card/index.js';

const CARD = 'alsa_card.pci-0000_00_1f.3';
const [ANALOG, HDMI] = ['analog-stereo', 'hdmi-stereo'].map((name) => `alsa_output.pci-0000_00_1f.3.${name}`);
const MIC = 'alsa_input.pci-0000_00_1f.3.analog-stereo';
const [SPEAKER, HEADPHONES] = ['analog-output-speaker', 'analog-output-headphones'];

describe.each([
  ['with', true],
  ['without', false],
])("%s the system's data files", (_, hasData) => {
  const desk = new Desk();
  let card: MockCard;
  let [daemon, manager, pulse]: Child[] = [];

  const startManager = async () => {
    manager = await startSessionManager(desk, 'ours', { env: { ...card.env, PIPEWIRE_DEBUG: 'W,s-node:I' } });
  };
  async function start(): Promise<void> {
    daemon = await startDaemon(desk, 'ours', { env: card.env });
    [pulse] = await Promise.all([startPulseServer(desk, 'ours'), startManager()]);
  }
  const isSaved = (part: string, text: string) =>
    until(`${text} in ${part}`, () =>
      readFileSync(desk.path(`state/pipeloom/${part}.msgpack`)).includes(text),
    );
  async function crashOnceSaved(part: string, text: string): Promise<void> {
    await isSaved(part, text);
    await Promise.all([manager, pulse, daemon].map((service) => service.stop('SIGKILL')));
    await start();
  }
  const named = async (what: string, name: string) =>
    (await desk.list(what)).find((each) => each.name === name);
  const uses = (what: string, name: string, port: string) =>
    until(`${port} on ${name}`, async () => (await named(what, name))?.active_port === port);
  const isHeard = (socket: string, since = now()) =>
    until(`sound at ${socket}`, () => card.loudest(socket, since) > -60);

  beforeAll(async () => {
    useSystemData(desk, hasData);
    card = await MockCard.plugInto(desk, BIG_LAPTOP);
    await start();
  });
  afterAll(() => desk.close());

  test('choose HDMI, pull the cable, plug it in again: speakers, then HDMI, and no dummy sink or microphone', async () => {
    const { child } = await desk.playTone('tone');
    card.setPlugged('hdmi', true);
    await until('the screen', async () =>
      /hdmi-output-0:.* available\)/.test(await desk.pactl('list', 'cards')),
    );
    expect(await desk.sinkOf('tone')).toBe(ANALOG);
    await desk.pactl('set-card-profile', CARD, 'output:hdmi-stereo');
    await isHeard('hdmi');
    card.setPlugged('hdmi', false);
    await isHeard('speaker');
    expect((await desk.list('sources')).map(({ name }) => name)).toEqual([`${ANALOG}.monitor`]);
    card.setPlugged('hdmi', true);
    await until('HDMI', async () => (await desk.sinkOf('tone')) === HDMI);
    await isHeard('hdmi');
    expect(manager.stderr).not.toContain('fallback sink');
    await child.destroy();
    await desk.pactl('set-card-profile', CARD, 'output:analog-stereo+input:analog-stereo');
  });

  test('a headset that is plugged in while the session manager is dead takes over, with its microphone muted too', async () => {
    await desk.pactl('set-source-mute', MIC, '1');
    await manager.stop('SIGKILL');
    for (const socket of ['headphones', 'headsetMic']) card.setPlugged(socket, true);
    await startManager();
    await uses('sinks', ANALOG, HEADPHONES);
    await uses('sources', MIC, 'analog-input-headset-mic');
    expect([await desk.pactl('get-source-mute', MIC), card.gain('headsetMic')]).toEqual([
      'Mute: yes',
      -Infinity,
    ]);
  });

  test('choose the speakers with headphones in, restart: speakers', async () => {
    await desk.pactl('set-sink-port', ANALOG, SPEAKER);
    for (const restart of [
      () => manager.stop('SIGKILL').then(startManager),
      () => crashOnceSaved('ports', SPEAKER),
    ]) {
      await restart();
      await uses('sinks', ANALOG, SPEAKER);
      await until('its default', async () => (await desk.pactl('get-default-sink')) === ANALOG);
      expect(manager.stderr).not.toContain('fallback sink');
    }
    const { child } = await desk.playTone('tone');
    await isHeard('speaker');
    expect([await desk.sinkOf('tone'), card.gain('headphones')]).toEqual([ANALOG, -Infinity]);
    await child.destroy();
  });

  test('pactl set-port-latency-offset is applied and saved, for each port, without a change of port', async () => {
    const offsets = async () => {
      const ports = (await named('cards', CARD))?.ports as Record<string, Printed>;
      return [SPEAKER, HEADPHONES].map((port) => ports[port].latency_offset);
    };
    const sinkLatency = (ns: number) =>
      until(`a latency of ${ns} ns`, async () =>
        (JSON.parse(await desk.debian('pw-dump', 'Port')) as Dumped[]).some(
          ({ info }) =>
            String(info?.props?.['port.alias']).endsWith(':playback_FL') &&
            info?.params?.Latency?.some(({ direction, minNs }) => direction === 'Input' && minNs === ns),
        ),
      );
    await desk.pactl('set-port-latency-offset', CARD, SPEAKER, '700000');
    await desk.pactl('set-port-latency-offset', CARD, HEADPHONES, '20000');
    expect(await offsets()).toEqual(['700000 usec', '20000 usec']);
    expect((await named('sinks', ANALOG))?.active_port).toBe(SPEAKER);
    await crashOnceSaved('port-options', HEADPHONES);
    await sinkLatency(700_000_000);
    expect(await offsets()).toEqual(['700000 usec', '20000 usec']);

    const { child } = await desk.playTone('tone', '--latency-msec=100');
    const reports = (isRight: (micros: number) => boolean) => {
      const from = child.stderr.length;
      const latencies = () => [...child.stderr.slice(from).matchAll(/Latency: (\d+) usec/g)];
      return child.waitFor('its latency', () => latencies().some(([, micros]) => isRight(Number(micros))));
    };
    await reports((micros) => micros > 700_000);
    await desk.pactl('set-sink-port', ANALOG, HEADPHONES);
    await sinkLatency(20_000_000);
    await reports((micros) => micros < 700_000);
    await child.destroy();
  });

  if (!hasData) return;

  test('wpctl says why a route cannot be had, and its choices are saved', async () => {
    const id = String((await desk.node(ANALOG)).id);
    const refusal = async (route: string) =>
      (await desk.attempt(ours('wpctl'), ['set-route', id, route])).stderr;
    expect(await refusal('hdmi-output-0')).toMatch(
      /needs one of the profiles .*\(output:hdmi-stereo\).*can use .*speaker/,
    );
    expect(await refusal('analog-input-internal-mic')).toContain('is for another node');
    expect(await refusal('loudspeaker')).toMatch(
      /has no route 'loudspeaker': it has .*analog-output-speaker/,
    );
    await desk.ours('wpctl', 'set-route', id, SPEAKER);
    await isSaved('ports', SPEAKER);
  });

  test('a sink that stays busy is told of once, and plays when it is free', async () => {
    await desk.pactl('set-sink-port', ANALOG, SPEAKER);
    await desk.pactl('suspend-sink', ANALOG, '1');
    await desk.node(ANALOG, ({ info }) => info?.state === 'suspended');
    card.setBusy(true);
    await desk.pactl('suspend-sink', ANALOG, '0');
    const child = desk.spawn(debian('paplay'), ['-d', ANALOG, desk.path('tone.wav')]);
    await manager.waitFor('two attempts', () => manager.stderr.match(/which has failed/g)?.[1]);
    card.setBusy(false);
    await isHeard('speaker');
    expect(daemon.stderr.match(/has failed: .*another program/g)).toHaveLength(1);
    await child.destroy();
  });

  test('pactl shows the card, its sinks and sources, and a plug, as through pipewire-pulse', async () => {
    const shown = async () => {
      const listing = await Promise.all(['cards', 'sinks', 'sources'].map((what) => desk.list(what)));
      // Each server has its own numbers. docs/pulse.md tells of the other two.
      const own = /^(index|owner_module|state|latency_offset|device\.description)$/;
      return JSON.parse(JSON.stringify(listing), (key, value: unknown) =>
        own.test(key) ? undefined : value,
      ) as unknown;
    };
    const plugEvents = async () => {
      const child = desk.spawn(debian('pactl'), ['subscribe']);
      await until(
        'its subscription',
        async () => (await desk.pactl('info')) && child.stdout.includes('client'),
      );
      card.setPlugged('headphones', false);
      await until('no headphones', async () =>
        /headphones:.*not available/.test(await desk.pactl('list', 'sinks')),
      );
      card.setPlugged('headphones', true);
      await uses('sinks', ANALOG, HEADPHONES);
      await child.waitFor('the events', () =>
        ['card', 'sink'].every((on) => child.stdout.includes(`'change' on ${on} #`)),
      );
      await child.destroy();
      expect(child.stdout).not.toMatch(/'(new|remove)' on (card|sink|source) #/);
    };
    await plugEvents();
    for (const [what, name] of [
      ['sink', ANALOG],
      ['source', MIC],
    ]) {
      await desk.pactl(`suspend-${what}`, name, '1');
      await desk.node(name, ({ info }) => info?.state === 'suspended');
    }
    const ourOwn = await shown();
    await pulse.stop();
    pulse = await startPulseServer(desk, 'debian');
    await uses('sinks', ANALOG, HEADPHONES);
    expect(ourOwn).toEqual(await shown());
    await plugEvents();
  });
});
