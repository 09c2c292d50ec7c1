// A USB card that is pulled and plugged while it plays.
import assert from 'node:assert/strict';
import { childrenOf, until } from '@pipeloom/testkit';
import { Bench, rule } from './bench.mjs';
import { plug, plugOnly, pull, startUdev } from './hardware.mjs';
import { listen } from './host.mjs';

let desk;

export async function setUp() {
  await plugOnly('dummy');
  desk = new Bench([rule('node.name = "~snd_dummy"', 'priority.session = 3000')]);
  desk.useLongCycles();
  await desk.start();
}

async function survivesHotplug() {
  const services = childrenOf(desk.up.pid);
  await plug('usb');
  const sink = await desk.named('sinks', 'usb-QEMU');
  await desk.pactl('set-sink-volume', sink, '100%');
  const player = desk.playLevel('-d', sink);
  const full = await until('sound', async () => (await listen()) || undefined);
  await desk.pactl('set-sink-volume', sink, '30%');
  const isChosenLevel = (peak) => Math.abs(20 * Math.log10(peak / full / 0.3 ** 3)) < 1;
  await until('the lower volume', async () => isChosenLevel(await listen()));

  for (let round = 0; round < 2; round++) {
    await pull('usb');
    await until('another sink', async () => (await desk.sinkOf('level'))?.includes('snd_dummy'));
    assert.deepEqual(await desk.names('cards'), ['alsa_card.platform-snd_dummy.0']);
    await plug('usb');
    await until('its sink', async () => (await desk.sinkOf('level')) === sink);
    assert.equal(await desk.volumeOf(sink), '30');
    const peak = await until('sound', async () => (await listen()) || undefined);
    assert.ok(isChosenLevel(peak), `the peak is ${peak}, and was ${full} at 100 %`);
  }
  assert.ok(player.running);
  assert.deepEqual(childrenOf(desk.up.pid), services);
  await pull('usb');
}

export const checks = new Map();

checks.set(
  'a USB card survives hotplug: its stream returns, and no sample is louder than its volume',
  survivesHotplug,
);

checks.set('a USB card survives hotplug under udev', async () => {
  const stopUdev = await startUdev(desk);
  try {
    await survivesHotplug();
    assert.doesNotMatch(desk.up.stderr, /udev has not finished/);
  } finally {
    await stopUdev();
  }
});
