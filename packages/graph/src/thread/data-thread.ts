// The control thread's end of the command queue. A process has one data thread, started on first need.
import { runInThisContext } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { Hooks } from '@pipeloom/spa';
import { arenaShare, createEventfd, FdWatcher, Mapping, Poll, signalEventfd } from '@pipeloom/sys-native';
import { builtPath } from '../plugin.js';
import {
  type Batch,
  type NodeCommand,
  type NodeReport,
  type Report,
  THREAD_SCRATCH_SIZE,
  type ThreadSetup,
} from '../render/commands.js';

export interface Resource {
  close(): void;
}

export interface DataThreadEvents {
  /** A pass has ended in which some node called `wakeControl`. */
  cycle: [];
  /** The thread runs without real-time priority. Sent once. */
  noPriority: [reason: string];
}

interface PendingBatch {
  readonly serial: number;
  readonly commands: Batch['commands'][number][];
  /** To run once the batch has been applied. */
  readonly after: (() => void)[];
}

interface Running {
  readonly worker: Worker;
  readonly commandFd: number;
}

/** Clients get a lower priority than the daemon, which sets its own. */
const DEFAULT_PRIORITY = 83;

export class DataThread extends Hooks<DataThreadEvents> {
  /** The SCHED_FIFO priority to ask for, or 0 for none. It counts when the thread starts. */
  priority: number = DEFAULT_PRIORITY;
  readonly #listeners = new Map<number, (report: NodeReport) => void>();
  /** Posted and not yet confirmed, oldest first. */
  readonly #posted: PendingBatch[] = [];
  #open: PendingBatch | undefined;
  #running: Running | undefined;
  #lastHandle = 0;
  #lastSerial = 0;

  /** Starts the thread now, so that the first node need not wait for it. */
  start(): void {
    this.#running ??= this.#launch();
  }

  /** Returns a new handle, whose reports go to `listener` until a `destroy` command. */
  register(listener: (report: NodeReport) => void): number {
    this.#listeners.set(++this.#lastHandle, listener);
    return this.#lastHandle;
  }

  /** Commands sent before the next `await` apply together. */
  send(handle: number, command: NodeCommand): void {
    if (command.op === 'destroy') this.#listeners.delete(handle);
    this.#openBatch().commands.push([handle, command]);
  }

  /** Whether some command has not been applied yet. */
  get busy(): boolean {
    return this.#open !== undefined || this.#posted.length > 0;
  }

  /** Resolves once all earlier commands have been applied. */
  sync(): Promise<void> {
    return new Promise((resolve) => this.#afterApplied(resolve));
  }

  /** Closes what the commands sent so far have taken away from the data thread. */
  release(...resources: (Resource | undefined)[]): void {
    this.#afterApplied(() => resources.forEach((resource) => resource?.close()));
  }

  /** Closes memory that was taken away by a store, not by a command, once no cycle can be using it. */
  releaseAfterCycle(resource: Resource): void {
    if (this.#running) this.#openBatch();
    this.release(resource);
  }

  #openBatch(): PendingBatch {
    if (!this.#open) queueMicrotask(() => this.#post());
    return (this.#open ??= { serial: ++this.#lastSerial, commands: [], after: [] });
  }

  #afterApplied(action: () => void): void {
    const batch = this.#open ?? this.#posted.at(-1);
    if (batch) batch.after.push(action);
    else action();
  }

  #post(): void {
    const batch = this.#open;
    if (!batch) return;
    this.#open = undefined;
    const { worker, commandFd } = (this.#running ??= this.#launch());
    if (this.#posted.push(batch) === 1) worker.ref();
    worker.postMessage({ serial: batch.serial, commands: batch.commands } satisfies Batch);
    signalEventfd(commandFd);
  }

  #launch(): Running {
    const setup: ThreadSetup = {
      ...arenaShare,
      commandFd: createEventfd(),
      quitFd: createEventfd(),
      cycleFd: createEventfd(),
      scratch: Mapping.allocate(THREAD_SCRATCH_SIZE).address,
      priority: this.priority,
    };
    const worker = new Worker(builtPath(new URL('../render/worker.js', import.meta.url)), {
      workerData: setup,
      // The program's own flags, such as a loader or `--eval`, are not for this thread.
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 4 },
      trackUnmanagedFds: false,
    });
    // An error of the thread itself has no listener, and so ends the process: no node could go on.
    worker.on('message', (report: Report) => this.#receive(report, worker));
    worker.unref();
    new FdWatcher(setup.cycleFd, Poll.In | Poll.Edge, () => this.emit('cycle')).keepAlive(false);
    // Node waits for its workers at exit. Test runners hand modules a copy of `process` that never sees it.
    (runInThisContext('process') as NodeJS.Process).once('exit', () => signalEventfd(setup.quitFd));
    return { worker, commandFd: setup.commandFd };
  }

  #receive(report: Report, worker: Worker): void {
    if (report.kind === 'node') this.#listeners.get(report.handle)?.(report.report);
    else if (report.kind === 'priority') this.emit('noPriority', report.refusal);
    else {
      const batch = this.#posted.shift();
      if (this.#posted.length === 0) worker.unref();
      for (const action of batch?.after ?? []) action();
    }
  }
}

export const dataThread: DataThread = new DataThread();
