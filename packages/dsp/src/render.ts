// For the data thread. Nothing here allocates once it is constructed.
export * from './convert/converter.js';
export type * from './convert/plan.js';
export * from './samples.js';
