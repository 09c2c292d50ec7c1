import { logger, Repeats } from '@pipeloom/context';
import { dataThread, type Params, ParamSet } from '@pipeloom/graph';
import {
  type Dict,
  dictInt,
  dictOf,
  Hooks,
  nameOf,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  profileChoiceFromPod,
  routeChoiceFromPod,
} from '@pipeloom/spa';
import { codeOf, Guard, messageOf, SystemError } from '@pipeloom/sys-native';
import type { BufferedNode } from './buffered-node.js';
import type { BackendDevice, DeviceFactory, DeviceHost, DeviceState, WantedNode } from './device.js';
import { setDeviceParams } from './device-params.js';

const log = logger('pw.device');
/** The session manager makes a failed device again. */
const faults = new Repeats();

/** A node that the session manager has made for a device. */
export interface DeviceNode {
  readonly props: Dict;
  readonly buffer?: BufferedNode | undefined;
  setProps(param: ObjectPod): void;
  /** Null takes a property away. */
  updateProperties?(props: Readonly<Record<string, string | null>>): void;
  destroy(): void;
}

/** Runs a back end's device under a guard. It turns the device's state into params, and keeps its nodes in step. */
export class RunningDevice {
  /** After `gone`, its owner closes it. */
  readonly hooks: Hooks<{ changed: [params: readonly number[]]; gone: [cause?: string] }> = new Hooks();
  readonly #guard = new Guard((error) => this.#failed(error));
  readonly #device: BackendDevice;
  readonly #params = new ParamSet();
  #name = 'a device';
  #nodes: () => readonly DeviceNode[] = () => [];
  #state: DeviceState = { profiles: [], profile: 0, routes: [], nodes: [] };
  #isProfileChosen = false;
  #isClosed = false;

  constructor(factory: DeviceFactory, props: Dict) {
    try {
      this.#device = factory(props, {
        guard: this.#guard,
        changed: () => this.#publish(),
        gone: () => this.hooks.emit('gone', 'its hardware has gone'),
        nodeOf: (slot) => this.#bufferOf(slot),
      });
    } catch (error) {
      this.#guard.close();
      throw error;
    }
  }

  get props(): Dict {
    return dictOf(this.#state.props, this.#device.props);
  }

  get params(): Params {
    return this.#params.params;
  }

  /** @param props all that the device has, after rules */
  start(props: Dict, nodes: () => readonly DeviceNode[]): void {
    this.#name = props.get('device.name') ?? this.#name;
    this.#nodes = nodes;
    this.#device.start(props);
    this.#publish();
  }

  /** Gives a new node the volume of its route. One that was ordered for a profile that has since been left ends. */
  nodeAdded(node: DeviceNode): void {
    this.#guard.run(() => {
      const slot = slotOf(node);
      // The listener ends with the node.
      node.buffer?.onWake(this.#guard.wrap((cause) => this.#device.wake?.(cause)));
      if (slot === undefined || this.#state.nodes.some(({ device }) => device === slot))
        return this.#pushLevels(node);
      // Its maker has not finished with it.
      return Promise.resolve().then(() => node.destroy());
    });
  }

  setParam(id: number, param: ObjectPod | null): void {
    if (id === ParamId.Profile) this.#setProfile(param);
    else if (id === ParamId.Route) this.#setRoute(param);
    else throw new SystemError('ENOENT', `a card has no ${nameOf(ParamId, id) ?? id} param to set`);
  }

  /** Resolves once the hardware and the nodes have taken what was set. */
  async settled(): Promise<void> {
    await this.#device.settled?.();
    await dataThread.sync();
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    for (const node of this.#nodes()) node.destroy();
    try {
      this.#guard.close();
      this.#device.close();
    } catch (error) {
      log.warn(`${this.#name} has not closed cleanly: ${messageOf(error)}`);
    }
  }

  #failed(error: Error): void {
    const line = `${this.#name} has failed, and is removed: ${error.message}`;
    if (faults.isNew(line)) log.error({ err: error }, line);
    this.hooks.emit('gone', error.message);
  }

  #setProfile(param: ObjectPod | null): void {
    const { index, name, save = false } = profileChoiceFromPod(param);
    const profile = this.#state.profiles.find((each) =>
      index === undefined ? each.name === name : each.index === index,
    );
    if (!profile)
      throw new SystemError('EINVAL', `the card has no profile ${name ?? index ?? 'without a name'}`);
    const kept = new Set<number | undefined>(profile.classes.flatMap(({ devices }) => devices));
    this.#change(() => {
      for (const node of this.#nodes()) if (!kept.has(slotOf(node))) node.destroy();
      this.#device.selectProfile(profile.index);
      this.#isProfileChosen = save;
    });
  }

  #setRoute(param: ObjectPod | null): void {
    const choice = routeChoiceFromPod(param);
    const { routes, nodes } = this.#state;
    const route = routes.find(({ index }) => index === choice?.index);
    const isUsable =
      choice !== undefined &&
      ((choice.keepsRoute && route?.props) ||
        (nodes.some(({ device }) => device === choice.device) && route?.devices.includes(choice.device)));
    if (!isUsable) throw new SystemError('EINVAL', "the card's profile has no such route and device");
    this.#change(() => this.#device.selectRoute(choice));
  }

  #change(select: () => void): void {
    try {
      try {
        select();
      } catch (error) {
        // Hardware can refuse half way. The nodes must then do in software what its mixer has not done.
        if (codeOf(error) !== undefined) this.#publish();
        throw error;
      }
      this.#publish();
    } catch (error) {
      // Without a code it is no refusal but a fault, after which the state is unknown.
      if (codeOf(error) === undefined) this.#guard.fail(error);
      throw error;
    }
  }

  #bufferOf(slot: number): ReturnType<DeviceHost['nodeOf']> {
    // Anyone can make a further node for a slot.
    const buffers = this.#nodes().flatMap((node) => (slotOf(node) === slot && node.buffer) || []);
    const all = async (method: 'drain' | 'flush'): Promise<void> =>
      void (await Promise.all([...buffers.map((buffer) => buffer[method]()), dataThread.sync()]));
    return { drain: () => all('drain'), flush: () => all('flush') };
  }

  #pushLevels(node: DeviceNode): void {
    const levels = wantedFor(node, this.#state)?.route?.levels;
    if (levels) node.setProps(pod.object(ObjectType.Props, ParamId.Props, levels));
  }

  #publish(): void {
    if (this.#guard.isClosed) return;
    const before = this.#state;
    this.#state = this.#device.describe();
    setDeviceParams(this.#params, this.#state, this.#isProfileChosen);
    for (const node of this.#nodes()) {
      this.#pushLevels(node);
      pushProps(node, wantedFor(node, before), wantedFor(node, this.#state));
    }
    this.hooks.emit('changed', this.#params.takeChanges());
  }
}

function slotOf({ props }: DeviceNode): number | undefined {
  return dictInt(props, 'card.profile.device');
}

function wantedFor(node: DeviceNode, { nodes }: DeviceState): WantedNode | undefined {
  return nodes.find(({ device }) => device === slotOf(node));
}

function pushProps(node: DeviceNode, before: WantedNode | undefined, now: WantedNode | undefined): void {
  if (!before || !now) return;
  const changed = [...new Set([...before.props.keys(), ...now.props.keys()])].filter(
    (key) => now.props.get(key) !== before.props.get(key) && node.props.get(key) === before.props.get(key),
  );
  if (changed.length > 0)
    node.updateProperties?.(Object.fromEntries(changed.map((key) => [key, now.props.get(key) ?? null])));
}
