export { type PrivateServer, startPrivateServer } from './private-server.js';
export { runNamedService } from './run-service.js';
export { isServiceName, type ServiceName } from './services.js';
export { privateSite, type Site, usualSite } from './site.js';
export { withServer } from './with-server.js';
