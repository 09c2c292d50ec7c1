import type { Global, GlobalOf, GraphView } from '@pipeloom/client';
import { logger, printable } from '@pipeloom/context';
import { BACKENDS, type DeviceBackend } from '@pipeloom/devices';
import { dictInt } from '@pipeloom/spa';
import { Guard } from '@pipeloom/sys-native';
import type { SavedState } from '../state/saved-state.js';
import { labelOf } from './label.js';
import type { DeviceContext, ManagedDevice } from './managed-device.js';
import { BackendMonitor, isDeviceOf } from './monitor/backend-monitor.js';
import { loadFormerNames } from './monitor/former-nodes.js';
import { openDeviceMemory } from './policy/memory.js';

const log = logger('s-device');

type Device = GlobalOf<'Device'>;

/**
 * Runs the discovery of each back end that is switched on, and the policy for every device. It lasts for one
 * connection. The view must follow each Node, and each Device with its EnumProfile, Profile, EnumRoute and Route.
 */
export class DeviceManager {
  readonly #view: GraphView;
  readonly #context: DeviceContext;
  readonly #backends: readonly DeviceBackend[];
  readonly #monitors: readonly BackendMonitor[];
  readonly #managed = new Map<Global | undefined, ManagedDevice>();
  /** The devices whose code is being loaded. A machine without any never needs it. */
  readonly #coming = new Map<Global, Promise<void>>();
  readonly #guards = new Map<Global, Guard>();

  constructor(parts: Omit<DeviceContext, 'memory'>, state: SavedState) {
    const { view, policy } = parts;
    this.#view = view;
    this.#context = { ...parts, memory: openDeviceMemory(state) };
    this.#backends = BACKENDS.filter(({ feature }) => policy.features.has(feature));
    const announced = (device: Device): void => this.#managed.get(device)?.touch(true);
    this.#monitors = this.#backends.map(
      (backend) => new BackendMonitor(backend, { view, policy, state, announced }),
    );
    view.listen({
      added: (object) => object.kind === 'Device' && this.#add(object, false),
      changed: (object, { params }) => this.#managed.get(object)?.changed(params),
      removed: (object) =>
        object.kind === 'Node'
          ? this.#managed.get(view.get(dictInt(object.props, 'device.id')))?.nodeGone(object)
          : this.#remove(object),
    });
    view.core.on('closed', () => this.#close());
    const inUse = new Set(view.all('Node').map(({ props }) => dictInt(props, 'device.id')));
    for (const device of view.all('Device')) this.#add(device, inUse.has(device.id));
    if (!view.core.isOpen) this.#close();
  }

  /** Whether a device is between two profiles or routes, so that its nodes say nothing yet. */
  get isChanging(): boolean {
    return this.#changes().length > 0;
  }

  /** Resolves once the hardware that is there has its nodes. */
  async settled(): Promise<void> {
    await Promise.all(this.#monitors.map(({ listed }) => listed));
    while (this.isChanging) await Promise.allSettled(this.#changes());
  }

  /** The reasons for each device's profile, routes and volumes, and why hardware has no device. */
  explain(): string {
    const devices = this.#view.all('Device').flatMap((device) => {
      const state = this.#coming.has(device) ? 'it has only just come' : 'it is no longer managed';
      const lines = this.#managed.get(device)?.explain() ?? [state];
      return [`${labelOf(device)}:`, ...lines.map((line) => `  ${line}`)];
    });
    const lines = [...devices, ...this.#monitors.flatMap((monitor) => monitor.explain())];
    return lines.length > 0 ? lines.map(printable).join('\n') : 'There are no devices.';
  }

  #changes(): Promise<unknown>[] {
    return [...this.#coming.values(), ...[...this.#managed.values()].flatMap(({ change }) => change ?? [])];
  }

  #close(): void {
    for (const monitor of this.#monitors) monitor.close();
    for (const device of this.#guards.keys()) this.#remove(device);
  }

  #add(device: Device, isInUse: boolean): void {
    const backend = this.#backends.find((each) => isDeviceOf(each, device));
    const guard = new Guard((error) => {
      this.#remove(device);
      if (this.#view.core.isOpen)
        log.error({ err: error }, `${labelOf(device)} is no longer managed: ${error.message}`);
    });
    this.#guards.set(device, guard);
    const manage = async (): Promise<void> => {
      const [{ ManagedDevice }] = await Promise.all([import('./managed-device.js'), loadFormerNames(device)]);
      if (guard.isClosed) return;
      const managed = new ManagedDevice(device, backend, this.#context, guard, isInUse);
      this.#coming.delete(device);
      this.#managed.set(device, managed);
      managed.touch(false);
      this.#context.rested();
    };
    this.#coming.set(
      device,
      manage().catch((error: unknown) => guard.fail(error)),
    );
  }

  #remove(object: Global): void {
    this.#guards.get(object)?.close();
    this.#guards.delete(object);
    if (this.#managed.delete(object) || this.#coming.delete(object)) this.#context.rested();
  }
}
