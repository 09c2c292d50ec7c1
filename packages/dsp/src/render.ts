// For the data thread. Nothing here allocates once it is constructed.
export * from './convert/converter.js';
export type * from './convert/plan.js';
export * from './convert/summer.js';
export * from './samples.js';
export * from './rate-matcher.js';
export type * from './filter/plan.js';
export * from './filter/runner.js';
