// The back ends, one on each line.
export { alsa } from './alsa/backend.js';
export { fake } from './fake/backend.js';
