import { logger, Repeats } from '@pipeloom/context';
import { type Params, ParamSet } from '@pipeloom/graph';
import {
  activeProfileToPod,
  activeRouteToPod,
  type Dict,
  dictInt,
  Hooks,
  nameOf,
  type ObjectPod,
  ObjectType,
  ParamId,
  ParamInfoFlag,
  pod,
  profileChoiceFromPod,
  profileToPod,
  routeChoiceFromPod,
  routeToPod,
} from '@pipeloom/spa';
import { codeOf, Guard, messageOf, SystemError } from '@pipeloom/sys-native';
import type { BackendDevice, DeviceFactory, DeviceState } from './device.js';
import { wantedNodesToInfo } from './wanted-nodes.js';

const log = logger('pw.device');
/** The session manager makes a failed device again. */
const faults = new Repeats();

/** A node that the session manager has made for a device. */
export interface DeviceNode {
  readonly props: Dict;
  setProps(param: ObjectPod): void;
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
      });
    } catch (error) {
      this.#guard.close();
      throw error;
    }
  }

  get props(): Dict {
    return this.#device.props;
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
    const isUsable =
      choice !== undefined &&
      nodes.some(({ device }) => device === choice.device) &&
      routes.some(({ index, devices }) => index === choice.index && devices.includes(choice.device));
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

  #pushLevels(node: DeviceNode): void {
    const levels = this.#state.nodes.find(({ device }) => device === slotOf(node))?.route?.levels;
    if (levels) node.setProps(pod.object(ObjectType.Props, ParamId.Props, levels));
  }

  #publish(): void {
    if (this.#guard.isClosed) return;
    const { profiles, profile, routes, nodes } = (this.#state = this.#device.describe());
    const activeProfile = profiles
      .filter(({ index }) => index === profile)
      .map((each) =>
        activeProfileToPod({ ...each, info: wantedNodesToInfo(nodes), save: this.#isProfileChosen }),
      );
    const activeRoutes = nodes.flatMap(({ device, route: used }) => {
      const route = routes.find(({ index }) => index === used?.index);
      if (!route || !used) return [];
      const props = pod.object(ObjectType.Props, ParamId.Route, used.levels);
      return activeRouteToPod({ ...route, device, profile, props, save: used.save });
    });
    const { Read, ReadWrite } = ParamInfoFlag;
    this.#params.set(ParamId.EnumProfile, profiles.map(profileToPod), Read);
    this.#params.set(ParamId.Profile, activeProfile, ReadWrite);
    this.#params.set(ParamId.EnumRoute, routes.map(routeToPod), Read);
    this.#params.set(ParamId.Route, activeRoutes, ReadWrite);
    for (const node of this.#nodes()) this.#pushLevels(node);
    this.hooks.emit('changed', this.#params.takeChanges());
  }
}

function slotOf({ props }: DeviceNode): number | undefined {
  return dictInt(props, 'card.profile.device');
}
