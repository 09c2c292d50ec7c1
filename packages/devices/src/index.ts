import type { Hardware } from './alsa/report/inspect.js';

export type { CardFacts, ControlFacts } from './alsa/report/facts.js';
export type { CardOffer, Hardware, InspectedCard } from './alsa/report/inspect.js';
export { BACKENDS, deviceFactories, nodeFactories } from './registry.js';
export type { DeviceBackend, Found } from './seam/backend.js';
export { FAULT_KEY } from './seam/device.js';
export { isBuffered } from './seam/buffered-node.js';
export type { FormerNames } from './seam/former-names.js';
export { type DeviceNode, RunningDevice } from './seam/running-device.js';
export { wantedNodesFromInfo } from './seam/wanted-nodes.js';

/** For `pipeloom report`. It changes nothing on a card. A server never loads its code. */
export async function inspectCards(): Promise<Hardware> {
  return (await import('./alsa/report/inspect.js')).inspect(process.env.PIPELOOM_DEVICE_ROOT ?? '/');
}
