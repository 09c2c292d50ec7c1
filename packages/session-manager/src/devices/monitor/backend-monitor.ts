import type { GlobalOf, GraphView } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import type { DeviceBackend, Found } from '@pipeloom/devices';
import { Device } from '@pipeloom/protocol';
import { declareKey, dictOf, kind } from '@pipeloom/spa';
import { Guard } from '@pipeloom/sys-native';
import type { Policy } from '../../config/policy.js';
import type { SavedState } from '../../state/saved-state.js';
import { applyHardwareRules } from './apply-rules.js';
import { createLingering } from './create.js';
import { DeviceNames } from './device-names.js';
import { FORMER_DEVICE_NAME } from './names.js';

const log = logger('s-monitors');
const DISABLED = declareKey('object', 'device.disabled', kind.boolean);

export interface MonitorContext {
  readonly view: GraphView;
  /** Its config changes with a reload. */
  readonly policy: Pick<Policy, 'config' | 'features'>;
  readonly state: SavedState;
  /** Called when the hardware of a device is announced again, which is the time to retry what has failed. */
  readonly announced: (device: GlobalOf<'Device'>) => void;
}

export function isDeviceOf(backend: DeviceBackend, { props }: GlobalOf<'Device'>): boolean {
  return Object.hasOwn(backend.devices, props.get('factory.name') ?? '');
}

/**
 * Gives the hardware that one back end finds a Device. Devices linger, so those that exist are adopted, and `close`
 * leaves them alone. Only an announcement makes one, so one that fails is not made over and over.
 */
export class BackendMonitor {
  /** Resolves once the hardware that was there at the start has its devices, or discovery has ended. */
  readonly listed: Promise<void>;
  readonly #backend: DeviceBackend;
  readonly #context: MonitorContext;
  readonly #guard: Guard;
  readonly #names: DeviceNames;

  constructor(backend: DeviceBackend, context: MonitorContext) {
    this.#backend = backend;
    this.#context = context;
    this.#names = new DeviceNames(backend, context.state, () =>
      context.policy.features.has('hooks.device.routes.state'),
    );
    this.#guard = new Guard((error) => {
      if (context.view.core.isOpen)
        log.error(
          { err: error },
          `${backend.feature} has failed, and finds no more devices: ${error.message}`,
        );
    });
    this.listed = new Promise((resolve) => this.#guard.run(() => this.#follow(this.#guard.onClose(resolve))));
  }

  close(): void {
    this.#guard.close();
  }

  async #follow(listed: () => void): Promise<void> {
    const { view, policy } = this.#context;
    const root = policy.config.source.env.PIPELOOM_DEVICE_ROOT ?? '/';
    for await (const news of this.#backend.discover({
      root,
      guard: this.#guard,
      config: () => policy.config,
    })) {
      // The view may still show a device that has ended.
      if (news.kind !== 'listed') await view.settled();
      if (this.#guard.isClosed) return;
      if (news.kind === 'found') await this.#found(news);
      else if (news.kind === 'lost') this.#lost(news.id);
      else listed();
    }
    listed();
  }

  #deviceOf(id: string): GlobalOf<'Device'> | undefined {
    const backend = this.#backend;
    return this.#context.view
      .all('Device')
      .find((device) => isDeviceOf(backend, device) && device.props.get(backend.idKey) === id);
  }

  async #found(found: Found): Promise<void> {
    const { view, policy, announced } = this.#context;
    const present = this.#deviceOf(found.id);
    const others = view.all('Device').map(({ props }) => props.get('device.name'));
    const { name, former } = this.#names.give(found, present?.props.get('device.name'), others);
    if (present) return announced(present);
    const props = applyHardwareRules(
      this.#backend.sections.rules.read(policy.config),
      dictOf({ 'device.name': name, [FORMER_DEVICE_NAME]: former }, found.props, {
        [this.#backend.idKey]: found.id,
      }),
    );
    if (DISABLED.read(props)) this.#names.release(found.id);
    else await createLingering(view, 'spa-device-factory', Device, props);
  }

  #lost(id: string): void {
    this.#names.release(id);
    const device = this.#deviceOf(id);
    if (device) this.#context.view.registry.call('destroy', { id: device.id });
  }
}
