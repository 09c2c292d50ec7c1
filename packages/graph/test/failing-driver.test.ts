import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { node, noise, withDesk } from '@pipeloom/testkit';

test("when a client's driver throws on its data thread, the client lives and the followers get another", () =>
  withDesk('ours', async (desk) => {
    await desk.sink('a', 'sink_properties=node.group=shared');
    const client = desk.spawn(node(fileURLToPath(new URL('probes/faulty-driver.mjs', import.meta.url))));
    const { id } = await desk.node('faulty');
    const recording = await desk.record('a.monitor');
    await desk.node('a', ({ info }) => info?.props['node.driver-id'] === id);

    client.stdin.write('throw\n');
    await client.waitForOutput('owner: boom');
    await desk.node('a', ({ info }) => info?.props['node.driver-id'] !== id);
    const clip = noise({ frames: 12_000 });
    await desk.debian('paplay', '-d', 'a', desk.wav(clip));
    expect(await recording.finish()).toEqual(clip);
    expect(client.stderr.trim().split('\n')).toEqual([expect.stringMatching(/faulty.* has ended: boom/)]);
    expect(client.running).toBe(true);
  }));
