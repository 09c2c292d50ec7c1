// The data thread needs neither the heap nor the main thread.
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { debian, Desk, node, noise, startPulseServer, startSessionManager, until } from '@pipeloom/testkit';

const script = fileURLToPath(new URL('probes/inspected-daemon.mjs', import.meta.url));
let desk: Desk;
beforeEach(() => void (desk = new Desk()));
afterEach(() => desk.close());

test('it allocates nothing while it resamples, mixes, filters and records', async () => {
  desk.dropIn(
    'pipewire.conf',
    `context.properties = { default.clock.max-quantum = 128 } context.modules = [ { name = libpipewire-module-filter-chain,
    args = { filter.graph = { nodes = [ { type = builtin, label = bq_lowpass, control = { Freq = 5000 } } ] } capture.props = { node.name = eq, media.class = Audio/Sink } } } ]`,
  );
  const daemon = desk.spawn(node(script), ['pulse']);
  await daemon.waitForOutput('ready');
  await startSessionManager(desk, 'ours');
  const recording = await desk.record('auto_null.monitor');
  desk.spawn(debian('paplay'), ['-d', 'eq', desk.wav(noise({ frames: 44100 * 50 }), { rate: 44100 })]);
  await desk.playTone('tone', '-d', 'auto_null');
  await desk.node('eq', ({ info }) => info?.state === 'running');

  const heap = async () => {
    const start = daemon.stdout.length;
    daemon.stdin.write('heap\n');
    return Number(
      await daemon.waitFor('the figure', () => /heap (\d+)\n/.exec(daemon.stdout.slice(start))?.[1]),
    );
  };
  // Asking costs a few kilobytes itself. One number in each of these 750 cycles would add twelve more.
  const growth = await until(
    'a stretch after the warm-up',
    async () => {
      const [first, second] = [await heap(), await heap()];
      await recording.more(2);
      const extra = (await heap()) - second - (second - first);
      return Math.abs(extra) < 750 && { extra };
    },
    50_000,
  );
  expect(Math.abs(growth.extra)).toBeLessThan(750);
});

test("audio goes on while the daemon's main thread is blocked for 200 ms", async () => {
  const daemon = desk.spawn(node(script));
  await daemon.waitForOutput('ready');
  await startSessionManager(desk, 'ours');
  await startPulseServer(desk, 'ours');
  const recording = await desk.record('auto_null.monitor');
  const clip = noise({ frames: 96_000 });
  const player = desk.spawn(debian('pw-play'), [desk.wav(clip)]);
  await recording.sound();
  // Sound comes out of a daemon that never leaves its stalls.
  daemon.stdin.write('block\n'.repeat(500));
  await daemon.waitForOutput('unblocked');
  await recording.more(2);
  expect(daemon.stdout.match(/unblocked/g)!.length).toBeLessThan(500);
  expect(await recording.finish()).toEqual(clip);
  await player.destroy();
});
