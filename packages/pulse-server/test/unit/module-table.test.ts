// Loads that overlap, on a table with no sockets and no daemon.
import { expect, test } from '@jest/globals';
import { loadConfig } from '@pipeloom/context';
import { Subscriptions } from '../../src/clients/subscriptions.js';
import { Limits } from '../../src/limits.js';
import { ModuleTable } from '../../src/modules/table.js';
import type { Catalog } from '../../src/remote/catalog.js';
import type { StreamTable } from '../../src/streams/table.js';

/** The modules here have no part in the graph. */
const catalog = { remote: { core: {} } } as Catalog;

function setUp(onListen?: () => void) {
  const sockets = new Set<object>();
  const table = new ModuleTable({
    config: loadConfig('pipewire-pulse.conf', { env: { PIPELOOM_SYSCONF_DIR: '/nonexistent' } }),
    usual: { format: 'F32LE', positions: ['FL', 'FR'] },
    subscriptions: new Subscriptions(),
    streams: {} as StreamTable,
    listen() {
      const socket = { close: () => void sockets.delete(socket) };
      sockets.add(socket);
      onListen?.();
      return socket;
    },
  });
  const load = (name: string) => table.load({ name, args: undefined }, catalog);
  /** The reasons of those that fail. */
  const loadAtOnce = async (name: string, count: number) =>
    (await Promise.allSettled(Array.from({ length: count }, () => load(name)))).flatMap((result) =>
      result.status === 'rejected' ? (result.reason as Error).message : [],
    );
  return { table, sockets, load, loadAtOnce };
}

test('of two loads at once of a module that loads once, one is refused', async () => {
  const { table, load, loadAtOnce } = setUp();
  expect(await loadAtOnce('module-device-manager', 2)).toEqual([
    'cannot load module-device-manager: it is loaded already',
  ]);
  await table.unload(table.all()[0].index);
  await load('module-device-manager');
  expect(table.all()).toHaveLength(1);
});

test('loads at once do not pass the limit', async () => {
  const { sockets, loadAtOnce } = setUp();
  expect(await loadAtOnce('module-native-protocol-unix', Limits.modules + 1)).toEqual([
    expect.stringContaining(`${Limits.modules} are loaded already`),
  ]);
  expect(sockets.size).toBe(Limits.modules);
});

test('a module that is still loading when the server closes keeps nothing', async () => {
  const { table, sockets, load } = setUp(() => void table.close());
  await expect(load('module-native-protocol-unix')).rejects.toThrow('it was unloaded meanwhile');
  expect([table.all(), sockets.size]).toEqual([[], 0]);
});
