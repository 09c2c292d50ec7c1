// Tests run without real-time priority, so any process may be held up for longer than a cycle.
import type { Sandbox } from './sandbox.js';
import type { Vendor } from './servers.js';
import { withSilence } from './signal/samples.js';

const SETTINGS: Record<Vendor, string> = {
  // A timer waits for a late client.
  ours: `node.rules = [ { matches = [ { node.name = !null } ]
    actions = { update-props = { pipeloom.driver.patience-ms = 1000 } } } ]`,
  // This daemon goes on without it, and the samples are lost. Its longest cycle, 171 ms, is all that it can give.
  debian: `context.properties = {
    default.clock.min-quantum = 8192, default.clock.quantum = 8192, default.clock.max-quantum = 8192 }`,
};

/** For a test that asserts on samples. Call it before the daemon starts. */
export function allowLateClients(box: Sandbox, daemon: Vendor): void {
  box.dropIn('pipewire.conf', SETTINGS[daemon], `10-late-clients-${daemon}.conf`);
}

/**
 * A stereo clip for Debian's pw-play. On a busy machine, its last buffer can get lost on Debian's daemon when it exits,
 * whoever records. There that buffer holds only silence.
 */
export function withSpareEnd(clip: Int16Array, daemon: Vendor): Int16Array {
  return withSilence(clip, daemon === 'debian' ? 8192 : 0);
}
