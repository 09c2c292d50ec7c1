import { type Config, formatProblem, logger, type Service } from '@pipeloom/context';
import { startDataThread } from '@pipeloom/graph';
import { checkPulseConfig } from './config/check.js';
import { Server } from './server.js';

interface Options {
  readonly config: Config;
  /** Called after `pulse.cmd` has run. Clients wait until it resolves. */
  readonly holdClients?: (() => Promise<void>) | undefined;
}

/** Resolves once the sockets accept clients and `pulse.cmd` has run. It waits for a daemon as long as that takes. */
export async function startPulseServer({ config, holdClients }: Options): Promise<Service> {
  for (const problem of checkPulseConfig(config)) logger('pulse.config').warn(formatProblem(problem));
  startDataThread(config);
  const server = new Server(config);
  const close = (): Promise<void> => server.close();
  try {
    await server.start(holdClients);
  } catch (error) {
    await close();
    throw error;
  }
  return { close };
}
