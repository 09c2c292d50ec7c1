export type * from './dict.js';
export type * from './pod/types.js';
