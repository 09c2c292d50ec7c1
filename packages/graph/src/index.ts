// For the control thread. The data thread imports `@pipeloom/graph/render`.
export * from './adapter/audio-adapter.js';
export { buffersParam, dspPort } from './adapter/port-specs.js';
export type { Level } from './adapter/volumes.js';
export * from './layout/structs.js';
export * from './node/local-node.js';
export type { LocalPort, PortSpec } from './node/local-port.js';
export * from './media-node.js';
export * from './node/param-set.js';
export * from './factories.js';
export { definePlugin, type EndpointPlugin, type Plugin, type PluginUse } from './plugin.js';
export { MAX_LINKS } from './render/commands.js';
export * from './ring/audio-ring.js';
export * from './ring/ring-node.js';
export { dataThread, type Resource } from './thread/data-thread.js';
export { configureDataThread, startDataThread } from './thread/start.js';
export * from './midi/midi-nodes.js';
export type { PixelFormat, VideoFormat } from './video/format.js';
export * from './video/video-nodes.js';
