export { BACKENDS, deviceFactories, nodeFactories } from './registry.js';
export type { DeviceBackend, Found } from './seam/backend.js';
export { FAULT_KEY } from './seam/device.js';
export { isBuffered } from './seam/buffered-node.js';
export type { FormerNames } from './seam/former-names.js';
export { type DeviceNode, RunningDevice } from './seam/running-device.js';
export { wantedNodesFromInfo } from './seam/wanted-nodes.js';
