// Starts the data thread, and carries batches to it and reports back.
import { runInThisContext } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { arenaShare, createEventfd, FdWatcher, Mapping, Poll, signalEventfd } from '@pipeloom/sys-native';
import { builtPath } from '../plugin.js';
import {
  type Batch,
  type Report,
  THREAD_SCRATCH_SIZE,
  type ThreadSettings,
  type ThreadSetup,
} from '../render/commands.js';

/** The way to a renderer. */
export interface Channel {
  post(batch: Batch): void;
  /** Whether it keeps the process running. */
  keepAlive(holding: boolean): void;
}

/** The way back. */
export interface ChannelListener {
  readonly report: (report: Report) => void;
  /** A pass has ended in which some node called `wakeControl`. */
  readonly cycle: () => void;
}

export function openWorkerChannel(listener: ChannelListener, settings: ThreadSettings): Channel {
  const setup: ThreadSetup = {
    ...arenaShare,
    commandFd: createEventfd(),
    quitFd: createEventfd(),
    cycleFd: createEventfd(),
    scratch: Mapping.allocate(THREAD_SCRATCH_SIZE).address,
    settings,
  };
  const worker = new Worker(builtPath(new URL('../render/worker.js', import.meta.url)), {
    workerData: setup,
    // The program's own flags, such as a loader or `--eval`, are not for this thread.
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 4 },
    trackUnmanagedFds: false,
  });
  // An error of the thread itself has no listener, and so ends the process: no node could go on.
  worker.on('message', listener.report);
  worker.unref();
  new FdWatcher(setup.cycleFd, Poll.In | Poll.Edge, listener.cycle).keepAlive(false);
  // Node waits for its workers at exit. Test runners hand modules a copy of `process` that never sees it.
  (runInThisContext('process') as NodeJS.Process).once('exit', () => signalEventfd(setup.quitFd));
  return {
    post(batch) {
      worker.postMessage(batch);
      signalEventfd(setup.commandFd);
    },
    keepAlive: (holding) => (holding ? worker.ref() : worker.unref()),
  };
}
