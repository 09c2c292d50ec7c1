export { type Encoding, isKnownExtension, type SampleType } from './formats.js';
export * from './read-channels.js';
export * from './sound-file.js';
