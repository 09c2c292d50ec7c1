import { type Config, logger, moduleArguments } from '@pipeloom/context';
import { dictInt } from '@pipeloom/spa';
import { dataThread } from './data-thread.js';

/** Starts the data thread of a service, at the priority that its config asks for. */
export function startDataThread(config: Config, usualPriority: number): void {
  const args = moduleArguments(config, 'libpipewire-module-rt');
  dataThread.priority = args ? (dictInt(args, 'rt.prio') ?? usualPriority) : 0;
  dataThread.once('noPriority', (reason) =>
    logger('mod.rt').warn(`running without real-time priority: ${reason}`),
  );
  dataThread.start();
}
