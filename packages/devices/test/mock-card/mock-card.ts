import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import {
  asS16,
  debian,
  type Desk,
  type Environment,
  referenceLibrary,
  referencePath,
  shell,
} from '@pipeloom/testkit';

/** A laptop with speakers, headphones, a microphone and HDMI. mock-card.c reads the lines. */
const LAPTOP = `card PCH HDA-Intel HDA Intel PCH
pcm 0 0 2 Analog
pcm 0 1 2 Analog
pcm 3 0 2 HDMI 0
volume 1 64 -6400 100 Master Playback Volume
switch 1 Master Playback Switch
volume 2 64 -6400 100 Speaker Playback Volume
switch 2 Speaker Playback Switch
volume 2 64 -6400 100 Headphone Playback Volume
switch 2 Headphone Playback Switch
volume 2 255 -5100 20 PCM Playback Volume
volume 2 60 -3000 100 Capture Volume
switch 2 Capture Switch
jack Headphone Jack
jack HDMI/DP,pcm=3 Jack
`;

/** Sound card 0 of a desk, for the programs that are given `env`. */
export class MockCard {
  readonly env: Environment;
  readonly #desk: Desk;
  readonly #library: string;

  private constructor(desk: Desk, library: string) {
    this.#desk = desk;
    this.#library = library;
    // A sanitizer's library must come first.
    const preload = [process.env.LD_PRELOAD, library].filter(Boolean).join(' ');
    this.env = { MOCK_CARD: desk.path('card'), LD_PRELOAD: preload };
  }

  static async plugInto(desk: Desk): Promise<MockCard> {
    const library = desk.path('mock-card.so');
    await desk.run(shell('cc "$@"'), [
      ...['-O1', '-Wall', '-Werror', '-D_GNU_SOURCE', '-DPIC', '-shared', '-fPIC'],
      `-I${referencePath('usr/include')}`,
      fileURLToPath(new URL('mock-card.c', import.meta.url)),
      ...[referenceLibrary('libasound.so.2'), '-o', library],
    ]);
    desk.write('card/card', LAPTOP);
    mkdirSync(desk.path('card/events'));
    desk.write('dev/snd/controlC0', '');
    desk.write(
      'home/.asoundrc',
      `pcm_type.hw { lib "${library}" open "_snd_pcm_mock_open" }
       pcm_hook_type.ctl_elems { lib "${library}" install "mock_hook" }`,
    );
    return new MockCard(desk, library);
  }

  async amixer(...args: string[]): Promise<string> {
    const env = { ...this.env, LD_PRELOAD: this.#library };
    return (await this.#desk.run(debian('amixer'), ['-c', '0', '--', ...args], { env })).stdout;
  }

  async setJack(name: string, isPlugged: boolean): Promise<void> {
    await this.amixer('cset', `iface=CARD,name='${name}'`, isPlugged ? 'on' : 'off');
  }

  /** All that a PCM device has been given so far. */
  played(device: number): Int16Array {
    const path = this.#desk.path(`card/played-${device}`);
    return existsSync(path) ? asS16(readFileSync(path)) : new Int16Array();
  }
}
