import { expect, test } from '@jest/globals';
import type { Core } from '@pipeloom/client';
import type { Config } from '@pipeloom/context';
import { Hooks } from '@pipeloom/spa';
import { ModuleInstance } from '../../src/instance/instance.js';

class Connection extends Hooks<{ closed: [] }> {
  endReason: Error | undefined;

  lose(): void {
    this.endReason = new Error('the daemon has gone');
    this.emit('closed');
  }
}

test.each(['before', 'during'])('a module keeps no socket if its daemon dies %s its start', async (when) => {
  const core = new Connection();
  if (when === 'before') core.lose();
  const module = new ModuleInstance('listener', { core: core as unknown as Core, config: {} as Config });
  let sockets = 0;
  const opening = module.open(() => {
    if (when === 'during') core.lose();
    sockets++;
    module.own({ close: () => void sockets-- });
  });
  await expect(opening).rejects.toThrow('the daemon has gone');
  expect([sockets, module.isClosed]).toEqual([0, true]);
});
