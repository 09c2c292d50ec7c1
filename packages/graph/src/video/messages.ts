import type { QueuePlan } from '../packets/packet-queue.js';
import { definePlugin, type Plugin } from '../plugin.js';
import type { TimerOptions } from '../timer/timer-clock.js';

export interface SenderOptions {
  /** A packet's tag is its stride. */
  readonly queue: QueuePlan;
  readonly timer: TimerOptions;
}

/** Sent whenever the port's format changes. */
export interface FrameLayout {
  readonly queue: QueuePlan;
  readonly rows: number;
  readonly rowSize: number;
}

export const VIDEO_SENDER: Plugin<SenderOptions> = definePlugin(new URL('sender.plugin.js', import.meta.url));
export const VIDEO_RECEIVER: Plugin<undefined, FrameLayout | undefined> = definePlugin(
  new URL('receiver.plugin.js', import.meta.url),
);
