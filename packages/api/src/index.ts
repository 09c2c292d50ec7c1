// All that pipeloom promises to programs. The types here must not mention any other package of the workspace.
export { connect } from './connect.js';
export { startServer } from './server.js';
export type * from './types.js';
