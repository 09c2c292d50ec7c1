// Tests run without real-time priority, so any process may be held up for longer than a cycle.
import type { Sandbox } from './sandbox.js';
import type { Vendor } from './servers.js';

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
