import { type Address, messageOf } from '@pipeloom/sys-native';
import { ActivationFlag, ActivationRecord, Clock, ClockFlag, Status, SyncBit } from '../layout/structs.js';
import { clamp, copy64, exchange, load, loadAtomic, store, storeAtomic, swapIf } from '../layout/words.js';
import type { PluginUse, Role } from '../plugin.js';
import type { Erased, NodeCommand, NodeReport } from './commands.js';
import { Driver, type DrivingNode } from './driver.js';
import type { InputPort } from './input-port.js';
import { NodeLoop } from './node-loop.js';
import type { OutputPort } from './output-port.js';
import { PortTable } from './port-table.js';
import type { LoadedPlugin, Processor, ProcessorHost, RunState } from './processor.js';
import type { TimeSource } from './time-source.js';
import type { Waker, Sleeper, Target } from './waker.js';

/** Returns the exports of a plugin's file. */
export type PluginLoader = (path: string) => { readonly create: (host: object, options: unknown) => object };

type Creation = Extract<NodeCommand, { op: 'create' }>;

/** A node on the data thread: it wakes, runs its processor over its ports, and wakes its targets. */
export class RenderNode implements ProcessorHost<Erased>, DrivingNode, Sleeper {
  readonly inputs: readonly (InputPort | undefined)[];
  readonly outputs: readonly (OutputPort | undefined)[];
  readonly maxFrames: number;
  readonly driver: Driver;
  readonly loop: NodeLoop;
  readonly time: TimeSource;
  readonly scratch: Address;
  leads = false;
  quantum = 0;
  rate = 0;
  position: Address = 0;
  self: Target | undefined = undefined;

  readonly #waker: Waker;
  readonly #report: (report: NodeReport) => void;
  readonly #loader: PluginLoader;
  readonly #ports: PortTable;
  /** Undefined once it has ended. The node still passes its signals on. */
  #processor: Processor<Erased> | undefined = undefined;
  #ended = false;
  #targets: Target[] = [];
  #requested: 'running' | 'paused' | 'suspended' = 'suspended';
  #chosenToDrive = false;
  #state: RunState = 'suspended';
  #freewheels = false;

  constructor(creation: Creation, waker: Waker, loader: PluginLoader, report: (report: NodeReport) => void) {
    this.#waker = waker;
    this.#loader = loader;
    this.#report = report;
    this.#ports = new PortTable(creation.maxFrames, waker.mixTable);
    this.inputs = this.#ports.inputs;
    this.outputs = this.#ports.outputs;
    this.maxFrames = creation.maxFrames;
    this.loop = new NodeLoop(waker.loop, (error) => this.fail(error));
    this.time = waker.time;
    this.scratch = creation.scratch;
    this.driver = new Driver(this, waker, creation.scratch + 128);
    this.#guard(() => {
      this.#processor = this.load(creation.processor)(this) as Processor<Erased>;
      this.leads = this.#processor.leads === true;
    });
  }

  apply(command: Exclude<NodeCommand, Creation>): void {
    this.#guard(() => this.#obey(command));
    this.#settle();
  }

  /** Ends the processor, and tells the control half why. */
  fail(error: unknown): void {
    if (!this.#ended) this.#report({ kind: 'failed', reason: messageOf(error) });
    const processor = this.#end();
    // Its own code may be further up the stack, and go on to use what `close` gives back.
    this.#waker.defer(() => {
      this.#settle();
      try {
        processor?.close?.();
      } catch {
        // The first throw is the cause.
      }
    });
  }

  wake(): void {
    const record = this.self?.record ?? 0;
    if (record === 0 || loadAtomic(record + ActivationRecord.status) !== Status.Triggered) return;
    if (this.#state === 'driving') this.driver.wake();
    else if (this.#state === 'following') this.#follow(record);
  }

  render(): void {
    const cycle = load(this.position + Clock.cycle);
    this.quantum = clamp(load(this.position + Clock.duration), 1, this.maxFrames);
    this.rate = load(this.position + Clock.rateDenom);
    this.#setFreewheeling((load(this.position + Clock.flags) & ClockFlag.Freewheel) !== 0);
    this.#ports.receive(cycle);
    try {
      this.#processor?.process();
    } catch (error) {
      this.fail(error);
    }
    if (!this.#ended) this.#ports.send(cycle);
  }

  trigger(): void {
    if (this.self !== undefined && this.#state === 'following') this.#waker.satisfy(this.self);
  }

  wakeControl(): void {
    this.#waker.wakeControl();
  }

  load({ path, options }: PluginUse<never, Erased, Role>): LoadedPlugin {
    const { create } = this.#loader(path);
    return (host) => create(host, options);
  }

  post(message: Erased): void {
    this.#report({ kind: 'message', message });
  }

  reportLate(nodeId: number): void {
    this.#report({ kind: 'late', nodeId });
  }

  #obey(command: Exclude<NodeCommand, Creation>): void {
    switch (command.op) {
      case 'message':
        this.#processor?.receive?.(command.message);
        break;
      case 'state':
        this.#requested = command.state;
        break;
      case 'transport':
        this.#setSelf(this.#acquire(command));
        break;
      case 'position':
        this.position = command.position;
        this.#chosenToDrive = command.driving;
        this.#announceDriver();
        break;
      case 'addTarget': {
        const target = this.#acquire(command);
        this.#targets.push(target);
        this.driver.addFollower(target);
        break;
      }
      case 'removeTarget':
        this.#removeTarget(command.nodeId);
        break;
      case 'schedule':
        this.driver.setSchedule(command.followers);
        break;
      case 'abort':
        this.#close();
        break;
      case 'destroy':
        this.#requested = 'suspended';
        this.#settle();
        this.#setSelf(undefined);
        for (const { nodeId } of this.#targets) this.#removeTarget(nodeId);
        this.#close();
        break;
      default:
        this.#ports.apply(command);
    }
  }

  /** A node that has ended still follows, as peers count on its signal. It drives no more. */
  #settle(): void {
    const cannotDrive = this.#chosenToDrive && this.#ended;
    if (this.#requested !== 'running') this.#enter(this.#requested);
    else if (!this.self || this.position === 0 || cannotDrive) this.#enter('paused');
    else this.#enter(this.#chosenToDrive ? 'driving' : 'following');
  }

  #follow(record: Address): void {
    if (!swapIf(record + ActivationRecord.status, Status.Triggered, Status.Awake)) return;
    const waker = this.#waker;
    waker.readClock();
    copy64(record + ActivationRecord.awakeTime, waker.now);
    // Our nodes need no time to get ready for a transport start.
    store(
      record + ActivationRecord.syncBits,
      load(record + ActivationRecord.syncBits) & ~SyncBit.PendingSync,
    );
    this.render();
    waker.readClock();
    copy64(record + ActivationRecord.finishTime, waker.now);
    // If this fails, the driver has begun another cycle, and a signal now would count towards that one.
    if (swapIf(record + ActivationRecord.status, Status.Awake, Status.Finished)) this.#satisfyTargets(record);
  }

  #satisfyTargets(record: Address): void {
    if (isAsync(record)) return;
    for (let index = 0; index < this.#targets.length; index++) {
      const target = this.#targets[index];
      if (target !== undefined) this.#waker.satisfy(target);
    }
  }

  #enter(state: RunState): void {
    const previous = this.#state;
    if (state === previous) return;
    this.#state = state;
    this.#setFreewheeling(false);
    if (previous === 'driving') this.driver.reset();
    if (this.self) {
      const { record } = this.self;
      const running = state === 'following' || state === 'driving';
      const status = exchange(record + ActivationRecord.status, running ? Status.Finished : Status.Inactive);
      // Peers are counting on this node for the open cycle.
      if (previous === 'following' && status <= Status.Awake) this.#satisfyTargets(record);
    }
    this.#guard(() => this.#processor?.setState?.(state));
  }

  #setFreewheeling(freewheels: boolean): void {
    if (freewheels !== this.#freewheels) this.#waker.freewheelers += freewheels ? 1 : -1;
    this.#freewheels = freewheels;
  }

  #acquire({ nodeId, record, eventfd }: { nodeId: number; record: Address; eventfd: number }): Target {
    return { nodeId, record, wakeup: this.#waker.acquire(eventfd) };
  }

  #setSelf(self: Target | undefined): void {
    if (this.self) {
      this.#enter(this.#requested === 'suspended' ? 'suspended' : 'paused');
      this.#waker.stopListening(this.self.wakeup, this);
      this.#waker.release(this.self.wakeup);
    }
    this.self = self;
    if (self) this.#waker.listen(self.wakeup, this);
    this.#announceDriver();
  }

  /** A driver arms a node only once the node shows that it reads that driver's clock. */
  #announceDriver(): void {
    if (!this.self || this.position === 0) return;
    storeAtomic(this.self.record + ActivationRecord.activeDriverId, load(this.position + Clock.id));
  }

  #removeTarget(nodeId: number): void {
    const target = this.#targets.find((candidate) => candidate.nodeId === nodeId);
    if (!target) return;
    this.#targets = this.#targets.filter((candidate) => candidate !== target);
    if (this.self && this.#state === 'following' && !isAsync(this.self.record)) {
      const owesSignal = loadAtomic(this.self.record + ActivationRecord.status) <= Status.Awake;
      if (owesSignal) this.#waker.satisfy(target);
    }
    this.driver.removeFollower(target);
    this.#waker.release(target.wakeup);
  }

  #guard(action: () => unknown): void {
    try {
      action();
    } catch (error) {
      this.fail(error);
    }
  }

  /** From here on none of the processor's code is called. Returns it for closing, the first time. */
  #end(): Processor<Erased> | undefined {
    const processor = this.#processor;
    this.#ended = true;
    this.#processor = undefined;
    this.driver.onComplete = undefined;
    this.loop.close();
    return processor;
  }

  #close(): void {
    try {
      this.#end()?.close?.();
    } catch (error) {
      this.#report({ kind: 'failed', reason: messageOf(error) });
    }
  }
}

function isAsync(record: Address): boolean {
  return (load(record + ActivationRecord.flags) & ActivationFlag.Async) !== 0;
}
