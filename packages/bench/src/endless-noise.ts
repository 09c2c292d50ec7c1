// One stream that plays the same noise over and over, and a recorder that checks every byte of it.

import { bytesOf, type Child, debian, type Desk, noise } from '@pipeloom/testkit';

const FORMAT = ['--raw', '--format=s16le', '--rate=48000', '--channels=2'];

export class EndlessNoise {
  /** A prime number of frames, so that no cycle's length divides it. */
  readonly #period = Buffer.from(bytesOf(noise({ frames: 100_003 })));
  #checked = 0;
  #wrongAt: number | undefined;

  static async start(desk: Desk, sink: string): Promise<EndlessNoise> {
    const endless = new EndlessNoise();
    const recorder = desk.spawn(debian('parec'), ['-d', `${sink}.monitor`, ...FORMAT, '--latency-msec=200']);
    await recorder.waitForBytes(4);
    endless.#check(recorder);
    endless.#feed(desk.spawn(debian('pacat'), ['-d', sink, ...FORMAT]));
    return endless;
  }

  /** The seconds that have arrived whole. Throws if any sample has not. */
  get seconds(): number {
    if (this.#wrongAt !== undefined) throw new Error(`the stream is wrong at frame ${this.#wrongAt >> 2}`);
    return this.#checked / 4 / 48000;
  }

  #feed({ stdin }: Child): void {
    const write = (): void => void stdin.write(this.#period, (error) => error ?? write());
    write();
  }

  #check(recorder: Child): void {
    // A child keeps all its output, which would be hours of sound.
    recorder.process.stdout?.removeAllListeners('data').on('data', (bytes: Buffer) => {
      for (const byte of bytes) {
        if (byte === this.#period[this.#checked % this.#period.length]) this.#checked++;
        else if (byte !== 0 || this.#checked > 0) this.#wrongAt ??= this.#checked;
      }
    });
  }
}
