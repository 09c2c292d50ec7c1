import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from '@jest/globals';
import { ours, Sandbox } from '@pipeloom/testkit';
import { decodeSnapshot } from '../../src/pw-dump/snapshot.js';

const released = (name: string) => fileURLToPath(new URL(`../released/0.1.0/${name}`, import.meta.url));
const box = new Sandbox();
afterAll(() => box.close());

test('a snapshot of 0.1.0 opens whole', () => {
  const objects = decodeSnapshot(readFileSync(released('graph.msgpack'))) as { type: string }[];
  const counts: Record<string, number> = {};
  for (const kind of objects.map(({ type }) => type.replace(/.*:/, '')))
    counts[kind] = (counts[kind] ?? 0) + 1;
  expect(counts).toEqual({
    Core: 1,
    Module: 11,
    SecurityContext: 1,
    Profiler: 1,
    Factory: 7,
    Metadata: 6,
    Node: 7,
    Client: 4,
    Device: 1,
    Port: 16,
    Link: 2,
  });
  expect(objects.find(({ type }) => type.endsWith(':Device'))).toMatchObject({
    info: {
      props: { 'device.name': 'alsa_card.0' },
      params: { Profile: [{ name: 'output:analog-stereo+input:analog-stereo' }] },
    },
  });
});

test('pw-dot draws from it what that of 0.1.0 drew', async () => {
  const { stdout } = await box.run(ours('pw-dot'), ['--all', '--json', released('graph.msgpack'), '-o', '-']);
  expect(stdout).toBe(readFileSync(released('graph.dot'), 'utf8'));
});
