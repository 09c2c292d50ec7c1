export * from './layout/structs.js';
export * from './node/media-node.js';
