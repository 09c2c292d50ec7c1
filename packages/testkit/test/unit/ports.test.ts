import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, test } from '@jest/globals';
import { freePort } from '@pipeloom/testkit';

test('a free port can be listened on, and is claimed where every worker sees it', async () => {
  const port = await freePort();
  const server = createServer().listen(port, '127.0.0.1');
  await once(server, 'listening');
  await once(server.close(), 'close');
  expect(readFileSync('/proc/net/unix', 'utf8')).toContain(`@pipeloom-test-port-${port}`);
});
