import type { GlobalOf, GraphView } from '@pipeloom/client';
import { logger, Repeats } from '@pipeloom/context';
import { type DeviceBackend, FAULT_KEY, type Found } from '@pipeloom/devices';
import { Device } from '@pipeloom/protocol';
import { declareKey, dictOf, kind } from '@pipeloom/spa';
import { Guard } from '@pipeloom/sys-native';
import type { Policy } from '../../config/policy.js';
import type { SavedState } from '../../state/saved-state.js';
import { Retry } from '../backoff.js';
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

interface Hardware {
  found: Found;
  /** That of its device, before rules. */
  name: string;
  readonly retry: Retry;
  /** Why it is to have no device. A rule is asked anew at each announcement. */
  ban: keyof typeof BANS | undefined;
}

const BANS = { rule: 'a rule sets device.disabled', client: 'a client has destroyed it' };

export function isDeviceOf(backend: DeviceBackend, { props }: GlobalOf<'Device'>): boolean {
  return Object.hasOwn(backend.devices, props.get('factory.name') ?? '');
}

/**
 * Gives the hardware that one back end finds a Device. Devices linger, so those that exist are adopted, and `close`
 * leaves them alone. One that fails is made again. One that a client destroys stays away until its hardware has gone.
 */
export class BackendMonitor {
  /** Resolves once the hardware that was there at the start has its devices, or discovery has ended. */
  readonly listed: Promise<void>;
  readonly #backend: DeviceBackend;
  readonly #context: MonitorContext;
  readonly #guard: Guard;
  readonly #names: DeviceNames;
  /** By its id. */
  readonly #hardware = new Map<string, Hardware>();
  readonly #said = new Repeats();
  #turn: Promise<void> = Promise.resolve();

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
    const removed = context.view.on('removed', (object) => object.kind === 'Device' && this.#ended(object));
    this.#guard.onClose(removed);
    this.listed = new Promise((resolve) => this.#guard.run(() => this.#follow(this.#guard.onClose(resolve))));
  }

  close(): void {
    this.#guard.close();
  }

  /** One line for each piece of hardware that has no device. */
  explain(): string[] {
    return [...this.#hardware.values()].flatMap(({ name, ban, retry }) =>
      ban
        ? `${name} is left out: ${BANS[ban]}`
        : [...retry.faults].map((fault) => `${fault}; it is tried again`),
    );
  }

  async #follow(listed: () => void): Promise<void> {
    const { policy } = this.#context;
    const root = policy.config.source.env.PIPELOOM_DEVICE_ROOT ?? '/';
    for await (const news of this.#backend.discover({
      root,
      guard: this.#guard,
      config: () => policy.config,
    })) {
      if (news.kind === 'found') await this.#inTurn(() => this.#found(news));
      else if (news.kind === 'lost') await this.#inTurn(() => this.#lost(news.id));
      else listed();
    }
    listed();
  }

  /** An announcement and another attempt must not both make a device. */
  #inTurn(action: () => unknown): Promise<void> {
    return (this.#turn = this.#turn.then(async () => {
      // The view may still show a device that has ended.
      await this.#context.view.settled();
      if (!this.#guard.isClosed) await action();
    }));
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
    const hardware = this.#keep(found, name);
    if (present) return announced(present);
    if (hardware.ban === 'client') return;
    const props = applyHardwareRules(
      this.#backend.sections.rules.read(policy.config),
      dictOf({ 'device.name': name, [FORMER_DEVICE_NAME]: former }, found.props, {
        [this.#backend.idKey]: found.id,
      }),
    );
    hardware.ban = DISABLED.read(props) ? 'rule' : undefined;
    if (hardware.ban) return this.#names.release(found.id);
    const fault = await createLingering(view, 'spa-device-factory', Device, props);
    if (fault !== undefined && view.core.isOpen && this.#said.isNew(fault))
      log.warn(`${fault}; it is tried again`);
    // The daemon logs why a device ends.
    if (!this.#deviceOf(found.id)) hardware.retry.schedule(fault ?? `${name} ends as soon as it is made`);
  }

  #keep(found: Found, name: string): Hardware {
    const again = (): unknown => this.#hardware.get(found.id) === hardware && this.#found(hardware.found);
    const hardware: Hardware = this.#hardware.get(found.id) ?? {
      found,
      name,
      retry: new Retry(this.#guard, () => this.#inTurn(again)),
      ban: undefined,
    };
    // Other hardware may have taken over the id between two announcements.
    if (hardware.name !== name) hardware.ban = undefined;
    hardware.retry.cancel();
    this.#hardware.set(found.id, Object.assign(hardware, { found, name }));
    return hardware;
  }

  #ended(device: GlobalOf<'Device'>): void {
    const hardware = this.#hardware.get(device.props.get(this.#backend.idKey) ?? '');
    if (!hardware || !isDeviceOf(this.#backend, device)) return;
    const fault = device.props.get(FAULT_KEY);
    if (fault !== undefined) hardware.retry.schedule(`${hardware.name} has ended: ${fault}`);
    else if (!this.#deviceOf(hardware.found.id)) hardware.ban = 'client';
  }

  #lost(id: string): void {
    this.#names.release(id);
    this.#hardware.get(id)?.retry.cancel();
    this.#hardware.delete(id);
    const device = this.#deviceOf(id);
    if (device) this.#context.view.registry.call('destroy', { id: device.id });
  }
}
