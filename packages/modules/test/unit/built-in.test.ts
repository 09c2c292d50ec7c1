import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { type Config, loadConfig, moduleArguments } from '@pipeloom/context';
import { loadConfigModules } from '@pipeloom/modules';

const root = mkdtempSync(join(tmpdir(), 'pipeloom-'));
afterAll(() => rmSync(root, { recursive: true }));

function configWith(...entries: [name: string, args: string][]): Config {
  const file = join(root, 'main.conf');
  const items = entries.map(([name, args]) => `{ name = libpipewire-module-${name} args = ${args} }`);
  writeFileSync(file, `context.modules = [ ${items.join('\n')} ]`);
  return loadConfig('pipewire.conf', { file, env: { PIPELOOM_SYSCONF_DIR: root } });
}

test('a part of the daemon is added once, with the arguments of all its entries that can be read', async () => {
  const added: unknown[] = [];
  const config = configWith(
    ['link-factory', '{ }'],
    ['protocol-pulse', '{ }'],
    ['link-factory', '"broken = {"'],
    ['metadata', '{ }'],
    ['link-factory', '{ allow.link.passive = true }'],
  );
  await loadConfigModules(config, {
    connect: () => Promise.reject(new Error('no module here needs a connection')),
    daemon: {
      addPart: (part, _listing, args) => void added.push([part, Object.fromEntries(args)]),
      list: () => ({ close: () => undefined }),
    },
  });
  expect(added).toEqual([
    ['link-factory', { 'allow.link.passive': 'true' }],
    ['metadata', {}],
  ]);
});

test('module-rtkit counts as module-rt', () => {
  const args = moduleArguments(configWith(['rtkit', '{ rt.prio = 7 }']), 'libpipewire-module-rt');
  expect(args?.get('rt.prio')).toBe('7');
});
