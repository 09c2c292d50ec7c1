export { type FeedScript } from './bridge/messages.js';
export type { GraphModule, ModuleContext } from './graph-module.js';
export * from './loaders.js';
