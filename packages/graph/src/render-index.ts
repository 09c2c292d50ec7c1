// For code that runs on the data thread: processors and endpoints.
export type * from './adapter/endpoint.js';
export { Pump } from './adapter/pump.js';
export * from './layout/structs.js';
export * from './layout/words.js';
export { definePlugin, type EndpointPlugin, type Plugin } from './plugin.js';
export type { Driver } from './render/driver.js';
export { framesOnOffer, type InputPort } from './render/input-port.js';
export type { OutputPort } from './render/output-port.js';
export type * from './render/processor.js';
