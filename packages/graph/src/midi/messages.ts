import type { QueuePlan } from '../packets/packet-queue.js';
import { definePlugin, type Plugin } from '../plugin.js';

/** It answers `drain` once all has been sent. */
export const MIDI_SENDER: Plugin<QueuePlan, 'drain', 'drained'> = definePlugin(
  new URL('sender.plugin.js', import.meta.url),
);
export const MIDI_RECEIVER: Plugin<QueuePlan> = definePlugin(new URL('receiver.plugin.js', import.meta.url));
