import { type Global, type GlobalOf, type GraphView, setParam } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { BACKENDS, type DeviceBackend } from '@pipeloom/devices';
import { dictInt, nameOf, type ObjectPod, ParamId } from '@pipeloom/spa';
import { Guard, messageOf } from '@pipeloom/sys-native';
import type { Policy } from '../config/policy.js';
import type { SavedState } from '../state/saved-state.js';
import { BackendMonitor, isDeviceOf } from './monitor/backend-monitor.js';
import { DeviceNodes } from './monitor/device-nodes.js';
import { DevicePolicy } from './policy/device-policy.js';
import { type DeviceMemory, openDeviceMemory } from './policy/memory.js';

const log = logger('s-device');

type Device = GlobalOf<'Device'>;

interface Managed {
  readonly device: Device;
  readonly guard: Guard;
  readonly policy: DevicePolicy;
  /** A device of no back end makes its own nodes. */
  readonly nodes: DeviceNodes | undefined;
  /** What it has been asked for and the view does not show yet. Nothing is decided on an outdated view. */
  work: Promise<unknown> | undefined;
  /** Whether failed nodes are to be tried again after that. */
  mayRetry: boolean;
}

/**
 * Runs the discovery of each back end that is switched on, and the policy for every device. It lasts for one
 * connection. The view must follow each Device with its EnumProfile, Profile, EnumRoute and Route params.
 */
export class DeviceManager {
  readonly #view: GraphView;
  readonly #policy: Policy;
  readonly #memory: DeviceMemory;
  readonly #backends: readonly DeviceBackend[];
  readonly #monitors: readonly BackendMonitor[];
  readonly #managed = new Map<Global, Managed>();

  constructor(view: GraphView, policy: Policy, state: SavedState) {
    this.#view = view;
    this.#policy = policy;
    this.#memory = openDeviceMemory(state);
    this.#backends = BACKENDS.filter(({ feature }) => policy.features.has(feature));
    const announced = (device: Device): void => this.#touch(device, true);
    this.#monitors = this.#backends.map(
      (backend) => new BackendMonitor(backend, { view, policy, state, announced }),
    );
    view.listen({
      added: (object) => object.kind === 'Device' && this.#add(object, false),
      changed: (object, { params }) => this.#touch(object, params.includes(ParamId.Profile)),
      removed: (object) => (object.kind === 'Node' ? this.#nodeGone(object) : this.#remove(object)),
    });
    view.core.on('closed', () => this.#close());
    const inUse = new Set(view.all('Node').map(({ props }) => dictInt(props, 'device.id')));
    for (const device of view.all('Device')) this.#add(device, inUse.has(device.id));
    if (!view.core.isOpen) this.#close();
  }

  /** Resolves once the hardware that is there has its nodes. */
  async settled(): Promise<void> {
    await Promise.all(this.#monitors.map(({ listed }) => listed));
    // A device in a client must not hold up the start.
    const work = (): Promise<unknown>[] =>
      [...this.#managed.values()].flatMap((managed) => (managed.nodes && managed.work) ?? []);
    while (work().length > 0) await Promise.allSettled(work());
  }

  #close(): void {
    for (const monitor of this.#monitors) monitor.close();
    for (const device of this.#managed.keys()) this.#remove(device);
  }

  #add(device: Device, isInUse: boolean): void {
    const backend = this.#backends.find((each) => isDeviceOf(each, device));
    const guard = new Guard((error) => {
      this.#remove(device);
      if (this.#view.core.isOpen)
        log.error({ err: error }, `${labelOf(device)} is no longer managed: ${error.message}`);
    });
    guard.run(() => {
      const policy = new DevicePolicy(device, this.#policy, this.#memory, isInUse);
      const nodes = backend && new DeviceNodes(this.#view, backend, device);
      for (const [slot] of nodes?.missing() ?? []) policy.noteNodeGone(Number(slot));
      this.#managed.set(device, { device, guard, policy, nodes, work: undefined, mayRetry: false });
    });
    this.#touch(device, false);
  }

  #remove(object: Global): void {
    this.#managed.get(object)?.guard.close();
    this.#managed.delete(object);
  }

  #nodeGone({ props }: Global): void {
    const device = this.#view.get(dictInt(props, 'device.id'));
    const managed = device && this.#managed.get(device);
    const slot = dictInt(props, 'card.profile.device');
    if (managed?.nodes && slot !== undefined) managed.policy.noteNodeGone(slot);
  }

  #touch(object: Global, mayRetry: boolean): void {
    const managed = this.#managed.get(object);
    if (!managed) return;
    managed.mayRetry ||= mayRetry;
    if (!managed.work) managed.guard.run(() => this.#tend(managed));
  }

  #tend(managed: Managed): Promise<unknown> | undefined {
    const { device, policy, nodes } = managed;
    if (managed.mayRetry) nodes?.forgive();
    managed.mayRetry = false;
    // Profile and volume come first, so that no sound comes out at the hardware's own volume.
    const params = policy.review();
    const requests =
      params.length > 0
        ? params.map((param) => this.#set(device, param))
        : nodes?.complete(this.#policy.config);
    if (!requests?.length) return undefined;
    return (managed.work = Promise.all(requests).then(() => {
      managed.work = undefined;
      this.#touch(device, false);
    }));
  }

  async #set(device: Device, param: ObjectPod): Promise<void> {
    try {
      if (device.proxy) await setParam(device.proxy, param);
    } catch (error) {
      if (this.#managed.has(device))
        log.warn(
          `${labelOf(device)} has refused its ${nameOf(ParamId, param.id) ?? 'param'}: ${messageOf(error)}`,
        );
    }
    await this.#view.settled();
  }
}

function labelOf({ id, props }: Device): string {
  return props.get('device.name') ?? `device ${id}`;
}
