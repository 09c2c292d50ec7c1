import { type Dict, type JsonObject, jsonToDict, type SourcePosition } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import type { Config } from '../config/config.js';
import { formatProblem } from '../config/problem.js';
import { logger } from '../log/logger.js';
import { activeEntries, argumentsOf } from './entries.js';

const log = logger('pw.conf');

/** An entry of context.objects. */
export interface LoadRequest {
  /** That of the factory. */
  readonly name: string;
  readonly args: JsonObject;
  /** The same as properties. */
  readonly props: Dict;
  readonly flags: readonly string[];
  readonly position: SourcePosition;
}

export interface Closable {
  close: () => void | Promise<void>;
}

/** Makes what an entry asks for, or throws. If the result has `close`, it is called at the end. */
export type Loader = (request: LoadRequest) => unknown;

/**
 * Makes context.objects in order. `create` throws if it has no such factory. An entry that fails is reported and
 * skipped. The result closes them all, the last one first.
 */
export async function createObjects(config: Config, create: Loader): Promise<Closable> {
  const created: unknown[] = [];
  for (const entry of activeEntries(config, 'context.objects')) {
    try {
      const args = argumentsOf(config, entry);
      created.push(await create({ ...entry, args, props: jsonToDict(args) }));
    } catch (error) {
      // Also with nofail: that it does not stop the server is no reason to keep it secret.
      const message = `cannot create an object with the factory ${entry.name}: ${messageOf(error)}`;
      log.warn(formatProblem({ position: entry.position, message }));
    }
  }
  return {
    async close() {
      for (const thing of created.splice(0).reverse())
        await (thing as Partial<Closable> | null | undefined)?.close?.();
    },
  };
}
