import type { Proxy } from '@pipeloom/client';
import type { Node } from '@pipeloom/protocol';
import { SystemError } from '@pipeloom/sys-native';
import type { ModuleInstance } from './instance.js';

/** Ties a node that the daemon is making to a module, so that each ends with the other. Rejects if it is refused. */
export async function keepNode(
  module: ModuleInstance,
  node: Proxy<typeof Node>,
  what: string,
): Promise<void> {
  module.own({ close: () => node.destroy() });
  await node.bound();
  const lose = (): void => module.guard.fail(new SystemError('ENOENT', `its ${what} was destroyed`));
  if (node.isClosed) lose();
  module.follow(node.hooks, { closed: (cause) => cause === 'removed' && lose() });
}
