export { checkPulseConfig } from './config/check.js';
export { startPulseServer } from './start.js';
