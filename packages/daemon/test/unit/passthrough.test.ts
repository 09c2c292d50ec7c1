// What the daemon does for a link that carries compressed audio, whoever has made it.
import { afterEach, expect, test } from '@jest/globals';
import { audioFormatToPod, encodedFormat, ParamId } from '@pipeloom/spa';
import { cleanUp, driverOf, logged, paceOf, Rig } from './rig.js';

afterEach(cleanUp);

const eac3 = (rate: number) => ({ offers: [audioFormatToPod({ codec: 'EAC3', rate }, ParamId.EnumFormat)] });

test.each([44_100, 192_000])(
  'the sink drives at the rate of the carrier, against all settings: %d',
  async (rate) => {
    const rig = new Rig();
    await rig.set('clock.force-rate', '48000');
    const sink = rig.sink('hdmi', { 'node.group': 'both' }, eac3(rate));
    const other = rig.sink('other', { 'node.group': 'both', 'priority.driver': 9999 });
    const stream = rig.node('stream', {}, eac3(rate));
    const link = rig.link(stream, sink);
    await rig.settle();
    expect([driverOf(stream), driverOf(other)]).toEqual(['hdmi', 'hdmi']);
    expect(paceOf(sink)).toMatch(`/${encodedFormat('EAC3', rate).rate}`);
    expect(stream.runner.phase).toBe('started');

    link.destroy();
    rig.play(other);
    await rig.settle();
    expect([driverOf(sink), paceOf(other)]).toEqual(['other', '1024/48000']);
  },
);

test('it has one link at each end, and none to a port for samples', async () => {
  const warnings = logged('pw.link');
  const rig = new Rig();
  const [sink, second] = ['hdmi', 'spdif'].map((name) => rig.sink(name, {}, eac3(192_000)));
  const stream = rig.node('stream', {}, eac3(192_000));
  const first = rig.link(stream, sink);
  await rig.settle();
  const others = [
    rig.link(rig.node('another', {}, eac3(192_000)), sink),
    rig.link(stream, second),
    rig.link(stream, rig.sink('analog')),
    rig.link(rig.node('pcm'), sink),
  ];
  await rig.settle();
  expect([first, ...others].map((link) => link.isDestroyed)).toEqual([false, true, true, true, true]);
  expect(warnings.filter((line) => line.includes('compressed audio cannot be shared'))).toHaveLength(2);
  expect(warnings.filter((line) => line.includes('no common format'))).toHaveLength(2);
});
