export * from './control.js';
export { type PcmCalls, pcmCalls } from './library.js';
export * from './pcm.js';
