import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Well above the hundredths of a second that /proc/uptime has. */
const MIN_SLEEP_SECONDS = 0.5;

/** Tells that the system has been suspended: its uptime counts that time, and the monotonic clock does not. */
export class SleepWatch {
  readonly #file = join(process.env.PIPELOOM_DEVICE_ROOT ?? '/', 'proc/uptime');
  #slept = this.#read();

  /** Since the last call. */
  hasSlept(): boolean {
    const before = this.#slept;
    this.#slept = this.#read();
    return (
      before !== undefined && this.#slept !== undefined && this.#slept.least - before.most > MIN_SLEEP_SECONDS
    );
  }

  /** Bounds of the time asleep in seconds, plus a constant. */
  #read(): { least: number; most: number } | undefined {
    try {
      const start = performance.now() / 1000;
      const uptime = parseFloat(readFileSync(this.#file, 'latin1'));
      return { least: uptime - performance.now() / 1000, most: uptime - start };
    } catch {
      // Without /proc, only a node that was running can tell.
      return undefined;
    }
  }
}
