export { startDaemon } from './start.js';
