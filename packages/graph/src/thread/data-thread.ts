// The control thread's end of the command queue. A process has one data thread, started on first need.
import { logger } from '@pipeloom/context';
import { Hooks } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import type { Batch, NodeCommand, NodeReport, Report, ThreadSettings } from '../render/commands.js';
import { type Channel, type ChannelListener, openWorkerChannel } from './worker-channel.js';

export interface Resource {
  close(): void;
}

export interface DataThreadEvents {
  /** A pass has ended in which some node called `wakeControl`. Nodes listen under their guard. */
  cycle: [];
  /** A batch that made a node has been applied. */
  created: [];
}

interface PendingBatch {
  readonly serial: number;
  readonly commands: Batch['commands'][number][];
  /** To run once the batch has been applied. */
  readonly after: (() => void)[];
}

/** Clients get a lower priority than the daemon, which sets its own. */
export const USUAL_SETTINGS: ThreadSettings = { name: 'data-loop', priority: 83, priorityWasAsked: false };

export class DataThread extends Hooks<DataThreadEvents> {
  /** They count when the thread starts. */
  settings: ThreadSettings = USUAL_SETTINGS;
  readonly #listeners = new Map<number, (report: NodeReport) => void>();
  /** Posted and not yet confirmed, oldest first. */
  readonly #posted: PendingBatch[] = [];
  #open: PendingBatch | undefined;
  #channel: Channel | undefined;
  #lastHandle = 0;
  #lastSerial = 0;

  /** Starts the thread now, so that the first node need not wait for it. With another `open`, nodes render elsewhere. */
  start(open: (listener: ChannelListener, settings: ThreadSettings) => Channel = openWorkerChannel): void {
    this.#channel ??= open(
      { report: (report) => this.#receive(report), cycle: () => this.emit('cycle') },
      this.settings,
    );
  }

  /** Returns a new handle, whose reports go to `listener` until a `destroy` command has been applied. */
  register(listener: (report: NodeReport) => void): number {
    this.#listeners.set(++this.#lastHandle, listener);
    return this.#lastHandle;
  }

  /** Commands sent before the next `await` apply together. */
  send(handle: number, command: NodeCommand): void {
    const batch = this.#openBatch();
    batch.commands.push([handle, command]);
    if (command.op === 'destroy') batch.after.push(() => this.#listeners.delete(handle));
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
    this.#afterApplied(() => resources.forEach(closeAlone));
  }

  /** Closes memory that was taken away by a store, not by a command, once no cycle can be using it. */
  releaseAfterCycle(resource: Resource): void {
    if (this.#channel) this.#openBatch();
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
    this.start();
    if (this.#posted.push(batch) === 1) this.#channel?.keepAlive(true);
    this.#channel?.post({ serial: batch.serial, commands: batch.commands });
  }

  #receive(report: Report): void {
    if (report.kind === 'node') this.#listeners.get(report.handle)?.(report.report);
    else if (report.kind === 'refusal') logger('mod.rt').warn(report.text);
    else {
      const batch = this.#posted.shift();
      if (this.#posted.length === 0) this.#channel?.keepAlive(false);
      if (batch?.commands.some(([, { op }]) => op === 'create')) this.emit('created');
      for (const action of batch?.after ?? []) action();
    }
  }
}

/** Its owner is gone, and the others that wait for the same batch must still get their turn. */
function closeAlone(resource: Resource | undefined): void {
  try {
    resource?.close();
  } catch (error) {
    logger('pw.node').warn(`cannot free what a node has used: ${messageOf(error)}`);
  }
}

export const dataThread: DataThread = new DataThread();
