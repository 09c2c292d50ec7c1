export { type Address, arena, type ArenaShare, arenaShare } from './arena.js';
export * from './descriptors.js';
export * from './epoll.js';
export * from './errors.js';
export * from './fd-watcher.js';
export * from './mapping.js';
export * from './process.js';
export * from './sockets.js';
