import type { Child } from './child.js';
import { asS16, trimSilence } from './signal/samples.js';

/** What a recorder writes to its standard output, as raw interleaved samples at 48 kHz. */
export class Recording {
  readonly child: Child;
  readonly #frameBytes: number;

  constructor(child: Child, frameBytes: number = 4) {
    this.child = child;
    this.#frameBytes = frameBytes;
  }

  /** Waits for a further stretch of sound, so that all that was played before is in. Returns everything. */
  async more(seconds: number = 0.3): Promise<Buffer> {
    const bytes = await this.child.waitForBytes(
      this.child.bytes.length + Math.round(seconds * 48000) * this.#frameBytes,
    );
    return bytes.subarray(0, bytes.length - (bytes.length % this.#frameBytes));
  }

  /** Only what comes from now on. */
  async next(seconds: number): Promise<Buffer> {
    const start = (await this.more(0.2)).length;
    return (await this.more(seconds)).subarray(start);
  }

  /** Waits until something other than silence comes after the present point. */
  async sound(): Promise<void> {
    let seen = this.child.bytes.length;
    await this.child.waitFor('sound', () => {
      const fresh = this.child.bytes.subarray(seen);
      seen += fresh.length;
      return fresh.some((byte) => byte !== 0);
    });
  }

  /** Ends the recording, and gives its 16-bit samples without the silence around them. */
  async finish(channels: number = 2): Promise<Int16Array> {
    const bytes = await this.more();
    await this.child.destroy();
    return trimSilence(asS16(bytes), channels);
  }
}
