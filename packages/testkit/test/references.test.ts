// The real programs must work with each other here, or a failure against ours would prove nothing.
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import {
  allowLateClients,
  asS16,
  debian,
  encodeWav,
  findClip,
  noise,
  Sandbox,
  startPulseAudio,
  startStack,
  withJack,
  withSpareEnd,
} from '@pipeloom/testkit';

let box: Sandbox;
beforeEach(() => void (box = new Sandbox()));
afterEach(() => box.close());

test("Debian's PipeWire stack carries a clip bit for bit, and serves its other clients", async () => {
  allowLateClients(box, 'debian');
  await startStack(box, 'debian');
  await box.run(debian('pactl'), ['load-module', 'module-null-sink', 'sink_name=out']);
  const recorder = box.spawn(debian('parec'), ['-d', 'out.monitor', '--rate=48000', '--latency-msec=200']);
  await recorder.waitForBytes(1);
  const clip = noise({ frames: 4800 });
  const path = box.write('clip.wav', encodeWav(withSpareEnd(clip, 'debian')));
  await box.run(debian('pw-play'), ['--target=out', path]);
  await recorder.waitFor('the clip', () => findClip(asS16(recorder.bytes), clip) >= 0);

  expect((await box.run(debian('pw-cli', 'pipewire-0.3'), ['info', '0'])).stdout).toContain('1.4.2');
  expect((await box.run(withJack(debian('jack_lsp')))).stdout).toContain('playback_FL');
});

test('PulseAudio runs in a sandbox', async () => {
  await startPulseAudio(box, ['module-null-sink sink_name=out']);
  expect((await box.run(debian('pactl'), ['info'])).stdout).toMatch(/Version: 16\.1[^]*Default Sink: out/);
});

test('a missing program is an error', () => {
  expect(() => debian('no-such-program')).toThrow(/no-such-program is missing/);
});
