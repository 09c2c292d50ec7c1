import { createRequire } from 'node:module';
import type { Plugin } from './commands.js';

const require = createRequire(import.meta.url);

/** The data thread never returns to its event loop, so it loads modules with `require`, not `import`. */
export function instantiate(plugin: Plugin, host: object): unknown {
  const loaded = require(plugin.module) as { create: (host: object, options: unknown) => unknown };
  return loaded.create(host, plugin.options);
}
