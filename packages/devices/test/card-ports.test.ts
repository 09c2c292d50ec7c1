// What a card tells of its ports and nodes. The cases of a group share one server, and follow each other.
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { asS16, type Printed, until } from '@pipeloom/testkit';
import { CardDesk } from './card-desk.js';
import { BIG_LAPTOP, DESKTOP } from './mock-card/index.js';

describe('a laptop', () => {
  const desk = new CardDesk();
  beforeAll(() => desk.open(BIG_LAPTOP, { hasData: true, props: 'api.acp.pro-channels = 4' }));
  afterAll(() => desk.close());

  const device = async () => (await desk.dump()).find(({ type }) => type.endsWith(':Device'))!;
  const setProfile = async (name: string) =>
    desk.pactl('set-card-profile', String((await desk.list('cards'))[0]?.name), name);
  const portInfo = async (name: string) =>
    ((await desk.list('cards'))[0]?.ports as Record<string, Printed>)[name]?.properties as Printed;

  test('it tells where its layout is from', async () => {
    expect((await device()).info?.params?.Props?.[0]?.params).toEqual([
      'pipeloom.source',
      expect.not.stringMatching(/^none$/),
      'pipeloom.reasons',
      expect.any(String),
    ]);
  });

  test("a latency offset is its port's alone, and reaches the node", async () => {
    const { name } = await desk.sinkAt(/speaker/);
    const hasOffset = (nanoseconds: number) =>
      desk.node(name, ({ info }) => info?.params?.Latency?.[0]?.minNs === nanoseconds);
    await desk.pactl(
      'set-port-latency-offset',
      String((await desk.list('cards'))[0]?.name),
      'analog-output-speaker',
      '25000',
    );
    await hasOffset(25_000_000);
    await desk.pactl('set-sink-port', name, 'analog-output-headphones');
    await hasOffset(0);
    await desk.pactl('set-sink-port', name, 'analog-output-speaker');
    expect((await hasOffset(25_000_000)).info?.props).toMatchObject({ 'alsa.device': 0, 'device.routes': 3 });
  });

  test('a muted microphone stays shut while another is selected and it comes back', async () => {
    const { name, port, ports } = (await desk.shown('sources'))[0]!;
    const other = String(ports.find((each) => each !== port));
    for (const each of [other, port]) {
      await desk.pactl('set-source-port', name, each);
      await desk.pactl('set-source-mute', name, '1');
    }
    const { child } = await desk.record(name);
    for (const each of [other, port, other, port]) {
      await desk.pactl('set-source-port', name, each);
      await child.waitForBytes(child.bytes.length + 20_000);
    }
    const hasSound = () => asS16(child.bytes).some((sample) => sample !== 0);
    expect([hasSound(), desk.card.gain('internalMic')]).toEqual([false, -Infinity]);
    await desk.pactl('set-source-mute', name, '0');
    await until('sound', hasSound);
    expect([desk.card.gain('internalMic') > -Infinity, desk.card.gain('headsetMic')]).toEqual([
      true,
      -Infinity,
    ]);
    await child.stop();
  });

  test('an HDMI port and its sink have the name and the codecs of the screen, and follow a change', async () => {
    desk.card.setPlugged('hdmi', true, { name: 'Acme 27', codecs: ['AC3'] });
    await setProfile('output:hdmi-stereo');
    const { name } = await desk.sinkAt(/hdmi/);
    const isNamed = (nick: string) => desk.node(name, ({ info }) => info?.props['node.nick'] === nick);
    expect(String((await isNamed('Acme 27')).info?.props['iec958.codecs'])).toMatch(/PCM.*AC3/);
    expect(await portInfo('hdmi-output-0')).toMatchObject({ 'device.product.name': 'Acme 27' });
    desk.card.setPlugged('hdmi', true, { name: 'Beamer', codecs: ['DTS'] });
    expect(String((await isNamed('Beamer')).info?.props['iec958.codecs'])).toMatch(/^[^A]*DTS[^A]*$/);
    expect((await device()).info?.params?.Route?.[0]?.props).toMatchObject({ iec958Codecs: ['PCM', 'DTS'] });
    desk.card.setPlugged('hdmi', false);
    await until('no name', async () => !('device.product.name' in (await portInfo('hdmi-output-0'))));
  });

  test('pro-audio gives each PCM a node, with as many channels as api.acp.pro-channels asks', async () => {
    await setProfile('pro-audio');
    const sinks = (await desk.list('sinks')).map(({ name, channel_map }) => [
      String(name).split('.').at(-1),
      channel_map,
    ]);
    expect(sinks.sort()).toEqual(
      [0, 3, 7, 8].map((number) => [`pro-output-${number}`, 'aux0,aux1,aux2,aux3']),
    );
  });
});

test('api.alsa.use-acp = false gives each PCM a plain node, and leaves the mixer alone', () =>
  CardDesk.with(DESKTOP, { hasData: true, props: 'api.alsa.use-acp = false' }, async (desk) => {
    const sinks = await desk.list('sinks');
    expect(sinks.map(({ name }) => name).sort()).toEqual(
      [0, 1].map((number) => `alsa_output.pci-0000_00_1f.3.playback.${number}.0`),
    );
    expect(sinks.flatMap(({ ports }) => ports)).toEqual([]);
    await desk.pactl('set-sink-volume', '@DEFAULT_SINK@', '10%');
    await desk.play();
    await desk.hears('lineOut', -60);
    expect(desk.card.trace().filter(({ kind, pid }) => kind === 'write' && pid !== 0)).toEqual([]);
  }));
