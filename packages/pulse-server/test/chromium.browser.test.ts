// `npm run test:browser`: headless Chromium as a Pulse client.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { asF32, channelOf, type Desk, fitSine, withDesk } from '@pipeloom/testkit';

function browse(desk: Desk, script: string) {
  const path = process.env
    .PATH!.split(':')
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  if (!path) throw new Error('there is no chromium on PATH: install the package chromium');
  return desk.spawn({ name: 'chromium', argv: [path] }, [
    ...['--headless', '--disable-gpu', '--no-first-run', `--user-data-dir=${desk.path('profile')}`],
    ...['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'],
    '--host-resolver-rules=MAP * ~NOTFOUND',
    ...['--autoplay-policy=no-user-gesture-required', '--use-fake-ui-for-media-stream'],
    // Without a debugger to wait for, it ends once the page has loaded.
    ...['--remote-debugging-port=0', '--enable-logging=stderr'],
    // It refuses to start as root with its sandbox.
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    `file://${desk.write('page.html', `<script type="module">${script}</script>`)}`,
  ]);
}

test('Chromium plays a tone', () =>
  withDesk('ours', async (desk) => {
    await desk.sink('out');
    const recording = await desk.record('out.monitor', 'float32le');
    browse(
      desk,
      `const context = new AudioContext({ latencyHint: 0.2 });
      const tone = new OscillatorNode(context, { frequency: 1000 });
      tone.connect(new GainNode(context, { gain: 0.25 })).connect(context.destination);
      tone.start();`,
    );
    await recording.sound();
    await recording.more(1);
    const heard = channelOf(asF32(await recording.next(0.1)), 0, 2);
    expect(fitSine(heard, 1000).amplitude).toBeCloseTo(0.25, 2);
  }));

test('Chromium records a remap-source with getUserMedia', () =>
  withDesk('ours', async (desk) => {
    await desk.sink('feed');
    await desk.pactl('load-module', 'module-remap-source', 'master=feed.monitor', 'source_name=mic');
    await desk.pactl('set-default-source', 'mic');
    await desk.playTone('tone', '-d', 'feed');
    const browser = browse(
      desk,
      `const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
      const [track] = (await navigator.mediaDevices.getUserMedia({ audio })).getAudioTracks();
      const reader = new MediaStreamTrackProcessor({ track }).readable.getReader();
      for (let sounding = 0; sounding < 20; ) {
        const { value } = await reader.read();
        const samples = new Float32Array(value.numberOfFrames);
        value.copyTo(samples, { planeIndex: 0, format: 'f32-planar' });
        if (samples.some(Boolean) && ++sounding === 20)
          console.log('heard', value.sampleRate, samples.subarray(0, 240).join(), 'end');
        value.close();
      }`,
    );
    const [, rate, samples] = await browser.waitForOutput(/heard (\d+) (\S+) end/);
    const heard = Float32Array.from(samples!.split(','), Number);
    expect(fitSine(heard, 1000, Number(rate)).amplitude).toBeCloseTo(0.5, 2);
  }));
