export { startPulseServer } from './start.js';
