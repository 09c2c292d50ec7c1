// For code that runs on the data thread: processors and endpoints.
export type * from '../adapter/endpoint.js';
export type { Pump } from '../adapter/pump.js';
export * from '../layout/structs.js';
export * from '../layout/words.js';
export type { Driver } from './driver.js';
export { framesOnOffer, type InputPort } from './input-port.js';
export type { OutputPort } from './output-port.js';
export type * from './processor.js';
