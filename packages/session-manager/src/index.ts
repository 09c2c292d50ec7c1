export { checkSessionConfig } from './config/policy.js';
export { clearState, explainDevices, explainStream, listState } from './control/commands.js';
export { startSessionManager, type SessionManagerOptions } from './session-manager.js';
