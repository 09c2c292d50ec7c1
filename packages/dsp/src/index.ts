// For the control thread. The data thread imports `@pipeloom/dsp/render`.
export { MIX_KEYS, mixOptionsOf, UPMIX_METHODS } from './channels/options.js';
export { DITHER_METHOD, DITHER_METHODS, DITHER_NOISE } from './convert/dither.js';
export type * from './convert/plan.js';
export { isPlanar, SAMPLE_FORMATS, sampleSize, silenceByte } from './convert/sample-formats.js';
export * from './convert/setup.js';
export * from './error.js';
export * from './memory.js';
export * from './filter/biquad-design.js';
export * from './filter/builder.js';
export * from './filter/convolver.js';
export * from './filter/ladspa.js';
export type * from './filter/plan.js';
export * from './filter/steps.js';
export * from './resample/keys.js';
