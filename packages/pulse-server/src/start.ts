import type { Closable, Config, Service } from '@pipeloom/context';
import { dataThread, startDataThread } from '@pipeloom/graph';
import { listen } from './clients/listener.js';
import { configuredAddresses } from './config/addresses.js';
import { reportUnknownQuirks } from './config/client-rules.js';
import { Server } from './server.js';

/** Resolves once the sockets accept clients and `pulse.cmd` has run. It waits for a daemon as long as that takes. */
export async function startPulseServer({ config }: { config: Config }): Promise<Service> {
  reportUnknownQuirks(config.rules('pulse.rules'));
  startDataThread(config, dataThread.priority);
  const server = new Server(config);
  const listeners: Closable[] = [];
  const close = async (): Promise<void> => {
    for (const listener of listeners) await listener.close();
    await server.close();
  };
  try {
    for (const { addresses, ...options } of configuredAddresses(server.settings.props))
      listeners.push(listen(server, addresses, options));
    await server.start();
  } catch (error) {
    await close();
    throw error;
  }
  return { close };
}
