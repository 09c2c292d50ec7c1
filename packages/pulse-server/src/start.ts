import type { Config, Service } from '@pipeloom/context';
import { dataThread, startDataThread } from '@pipeloom/graph';
import { reportUnknownQuirks } from './config/client-rules.js';
import { Server } from './server.js';

/** Resolves once the sockets accept clients and `pulse.cmd` has run. It waits for a daemon as long as that takes. */
export async function startPulseServer({ config }: { config: Config }): Promise<Service> {
  reportUnknownQuirks(config.rules('pulse.rules'));
  startDataThread(config, dataThread.priority);
  const server = new Server(config);
  const close = (): Promise<void> => server.close();
  try {
    await server.start();
  } catch (error) {
    await close();
    throw error;
  }
  return { close };
}
