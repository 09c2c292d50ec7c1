import { type GlobalOf, type GraphView, setParam } from '@pipeloom/client';
import { logger, Repeats } from '@pipeloom/context';
import type { DeviceBackend } from '@pipeloom/devices';
import { NodeState } from '@pipeloom/protocol';
import { dictInt, nameOf, type ObjectPod, ParamId } from '@pipeloom/spa';
import { type Guard, messageOf } from '@pipeloom/sys-native';
import type { Policy } from '../config/policy.js';
import { Retry } from './backoff.js';
import { labelOf } from './label.js';
import { DeviceNodes } from './monitor/device-nodes.js';
import { formerNamesIn } from './monitor/former-nodes.js';
import type { DeviceNotes } from './notes.js';
import { DevicePolicy } from './policy/device-policy.js';
import type { DeviceMemory } from './policy/memory.js';

const log = logger('s-device');

/** How long all streams wait for a device to enter a profile. One that fails to keeps trying by itself. */
const PATIENCE_MS = 2000;
/** A device that never stops changing is then taken as it is shown. */
const MAX_LOOKS = 3;

type Device = GlobalOf<'Device'>;

export interface DeviceContext {
  readonly view: GraphView;
  readonly policy: Policy;
  readonly memory: DeviceMemory;
  readonly notes: DeviceNotes;
  /** Called when a device has done all that it was asked for. */
  readonly rested: () => void;
}

/** Carries out the policy for one device, gives it its nodes, and tries again what fails. */
export class ManagedDevice {
  readonly #device: Device;
  readonly #context: DeviceContext;
  readonly #guard: Guard;
  readonly #policy: DevicePolicy;
  /** A device of no back end makes its own nodes. */
  readonly #nodes: DeviceNodes | undefined;
  readonly #retry: Retry;
  readonly #said = new Repeats();
  /** The slots whose node has just gone without a fault, for a reason that the view is about to show. */
  readonly #lost = new Set<string>();
  /** What it has been asked for and the view does not show yet. Nothing is decided on an outdated view. */
  #work: Promise<unknown> | undefined;
  #mayRetry = false;
  #looks = 0;
  #isOverdue = false;
  #stopWaiting: (() => void) | undefined;

  /** @param isInUse whether it had nodes before this session manager came */
  constructor(
    device: Device,
    backend: DeviceBackend | undefined,
    context: DeviceContext,
    guard: Guard,
    isInUse: boolean,
  ) {
    const { view, policy, memory, notes } = context;
    this.#device = device;
    this.#context = context;
    this.#guard = guard;
    this.#policy = new DevicePolicy(device, policy, memory, {
      isInUse,
      note: notes.get(device),
      former: formerNamesIn(backend),
    });
    this.#nodes = backend && new DeviceNodes(view, backend, device, (fault) => this.#failed(fault));
    this.#retry = new Retry(guard, () => {
      this.#policy.retry();
      this.touch(true);
    });
    for (const [slot] of this.#nodes?.missing() ?? []) this.#policy.noteNodeGone(Number(slot));
  }

  /** There is one while its nodes are about to change. A device in a client has none, as it may never answer. */
  get change(): Promise<unknown> | undefined {
    return this.#nodes && this.#work;
  }

  explain(): string[] {
    const faults = [...this.#retry.faults].map((fault) => `${fault}; it is tried again`);
    return [...this.#policy.reasons, ...faults, ...(this.#nodes?.explain() ?? [])];
  }

  changed(params: readonly number[]): void {
    // Its nodes have gone with a change of its own.
    this.#lost.clear();
    if (!this.#nodes?.isHeldBack) this.#stopWaiting?.();
    this.touch(params.includes(ParamId.Profile));
  }

  nodeGone({ props, info }: GlobalOf<'Node'>): void {
    const slot = dictInt(props, 'card.profile.device');
    if (!this.#nodes || slot === undefined) return;
    this.#policy.noteNodeGone(slot);
    if (info?.state === NodeState.Error) {
      // The daemon has logged it.
      this.#nodes.giveUp(String(slot));
      this.#retry.schedule(
        `${props.get('node.name') ?? slot} has failed: ${info.error ?? 'no cause is known'}`,
      );
    } else this.#lost.add(String(slot));
    this.touch(false);
  }

  /** @param mayRetry whether nodes that have failed are to be tried again now */
  touch(mayRetry: boolean): void {
    this.#mayRetry ||= mayRetry;
    if (!this.#work) this.#guard.run(() => this.#tend());
  }

  #tend(): Promise<unknown> | undefined {
    const requests = this.#lost.size > 0 ? [this.#dismiss()] : this.#ask();
    if (requests.length === 0) return undefined;
    return (this.#work = Promise.all(requests).then(() => {
      this.#work = undefined;
      this.touch(false);
      this.#context.rested();
    }));
  }

  /** A node that has gone while its device stayed as it was has been destroyed by a user. */
  async #dismiss(): Promise<void> {
    const slots = [...this.#lost];
    await this.#context.view.settled();
    for (const slot of slots) if (this.#lost.delete(slot)) this.#nodes?.dismiss(slot);
  }

  #ask(): Promise<void>[] {
    // A port may be shown as unplugged while its profile is still shown as usable.
    if (this.#device.isTorn && this.#looks++ < MAX_LOOKS) return [this.#context.view.settled()];
    this.#looks = 0;
    if (this.#mayRetry) this.#nodes?.forgive();
    this.#mayRetry = false;
    const requests = this.#policy.review().map((param) => this.#set(param));
    // After the params, so that it never tells of more than has been asked for.
    this.#context.notes.set(this.#device, this.#policy.note);
    // Profile and volume come first, so that no sound comes out at the hardware's own volume.
    if (requests.length > 0) return requests;
    if (!this.#nodes?.isHeldBack) this.#isOverdue = false;
    else if (!this.#isOverdue) return [this.#waitForNodes()];
    if (this.#policy.isWaiting) this.#retry.schedule();
    return this.#nodes?.complete(this.#context.policy.config) ?? [];
  }

  #waitForNodes(): Promise<void> {
    return new Promise((resolve) => {
      const cancel = this.#guard.after(PATIENCE_MS, () => {
        this.#isOverdue = true;
        this.#stopWaiting?.();
      });
      this.#stopWaiting = this.#guard.onClose(() => {
        cancel();
        resolve();
      });
    });
  }

  async #set(param: ObjectPod): Promise<void> {
    const device = this.#device;
    try {
      if (device.proxy) await setParam(device.proxy, param);
    } catch (error) {
      this.#policy.noteRefusal(param);
      this.#failed(
        `${labelOf(device)} has refused its ${nameOf(ParamId, param.id) ?? 'param'}: ${messageOf(error)}`,
      );
    }
    await this.#context.view.settled();
  }

  #failed(fault: string): void {
    if (this.#guard.isClosed || !this.#context.view.core.isOpen) return;
    if (this.#said.isNew(fault)) log.warn(`${fault}; it is tried again`);
    this.#retry.schedule(fault);
  }
}
