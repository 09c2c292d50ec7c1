export * from './connection.js';
export * from './constants.js';
export * from './decode.js';
export * from './encode.js';
export * from './interfaces.js';
export * from './limits.js';
export type { Message } from './message.js';
export type * from './schema.js';
