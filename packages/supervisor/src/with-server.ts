import { setTimeout as delay } from 'node:timers/promises';
import { ServiceProcess } from './service-process.js';
import type { Site } from './site.js';
import { Supervisor } from './supervisor.js';

/**
 * Runs a server for as long as `use` takes, and leaves nothing of it behind. If `cancelled` resolves before the
 * server is ready, that is the result.
 */
export async function withServer<T>(
  site: Site,
  cancelled: Promise<T>,
  use: (failed: Promise<never>) => Promise<T>,
): Promise<T> {
  const supervisor = new Supervisor({
    launch: (name) => new ServiceProcess(name, site),
    now: () => performance.now(),
    pause: (ms, signal) => delay(ms, true, { signal }).catch(() => false),
  });
  try {
    const early = await Promise.race([supervisor.ready, cancelled.then((result) => ({ result }))]);
    return early ? early.result : await use(supervisor.failed);
  } finally {
    await supervisor.stop();
    site.clear();
  }
}
