import { isDeepStrictEqual } from 'node:util';
import { applyRules, logger, type Rule } from '@pipeloom/context';
import { Direction, type InfoChange, type MediaNode, type PortInfo } from '@pipeloom/graph';
import { type Args, Node as Spec, NodeChange, NodeState, Permission } from '@pipeloom/protocol';
import {
  declareKey,
  type Dict,
  dictEquals,
  dictOf,
  IoType,
  kind,
  NodeCommand,
  type ObjectPod,
} from '@pipeloom/spa';
import { describeResult, messageOf } from '@pipeloom/sys-native';
import type { ClientNode } from '../client-node/client-node.js';
import { Pace } from '../clock/pace.js';
import type { Settings } from '../clock/settings.js';
import { contain } from '../contain.js';
import type { Client } from '../core/client.js';
import { Global } from '../core/global.js';
import { setInitialParams, withoutInitialParams } from '../core/initial-params.js';
import { checkSize, ParamServer } from '../core/params.js';
import { mergeProps, NO_PROPS } from '../core/props.js';
import type { Registry } from '../core/registry.js';
import type { Resource } from '../core/resource.js';
import { NodeActivation } from '../memory/activation.js';
import type { Wakeups } from '../memory/wakeups.js';
import type { Link } from './link.js';
import { MishapLog } from './mishap-log.js';
import { Port } from './port.js';
import type { Propagation } from './propagation.js';
import { Runner } from './runner.js';
import { type Traits, traitsOf } from './traits.js';
import { Wiring } from './wiring.js';

const log = logger('pw.node');

const CLOCK_NAME = declareKey('object', 'clock.name', kind.text);
const TRANSPORT = declareKey('object', 'node.transport', kind.boolean);
const PARAM_PREFIX = 'node.param.';
declareKey('object', `${PARAM_PREFIX}*`, kind.text);

// prettier-ignore
const KIND = {
  spec: Spec,
  permissions: Permission.All | Permission.Link,
  keys: [
    'object.path', 'module.id', 'factory.id', 'client.id', 'client.api', 'device.id', 'priority.session',
    'priority.driver', 'application.name', 'node.description', 'node.name', 'node.nick', 'node.session',
    'media.class', 'media.type', 'media.category', 'media.role',
  ],
};
const FIXED_KEYS = [
  'object.id',
  'object.serial',
  'module.id',
  'factory.id',
  'client.id',
  'device.id',
  'node.driver-id',
];

/** What nodes, ports and links tell the scheduler. */
export interface Scheduling {
  readonly propagation: Propagation;
  add(node: Node): void;
  remove(node: Node): void;
  /** Something has changed that calls for a pass. */
  request(): void;
  /** Requests a pass, and resolves after it. */
  nextPass(): Promise<void>;
  /** A node has confirmed its start, which others may be waiting for. */
  noteStarted(): void;
}

/** What all nodes have in common. */
export interface NodeContext {
  readonly scheduler: Scheduling;
  readonly settings: Settings;
  /** `node.rules`. */
  readonly rules: readonly Rule[];
}

export interface NodeSetup {
  readonly impl: MediaNode;
  /** The same object as `impl`, when the node runs in a client. */
  readonly remote?: ClientNode;
  readonly props: Dict;
  /** The client with which it ends. */
  readonly owner?: Client | undefined;
  /** Those of its process, if one eventfd wakes all nodes there. */
  readonly wakeups?: Wakeups | undefined;
}

/** Hosts a `MediaNode`: shows it and its ports in the registry, and ties it into the schedule. */
export class Node extends Global {
  readonly impl: MediaNode;
  readonly remote: ClientNode | undefined;
  readonly owner: Client | undefined;
  readonly scheduler: Scheduling;
  readonly activation: NodeActivation;
  readonly runner: Runner = new Runner(this);
  readonly wiring: Wiring = new Wiring(this);
  readonly pace: Pace;
  /** By direction, then by the node's own port id. */
  readonly ports: readonly [Map<number, Port>, Map<number, Port>] = [new Map(), new Map()];
  /** The links of all those ports, by direction. */
  readonly links: readonly [Set<Link>, Set<Link>] = [new Set(), new Set()];
  /** Those of its input links that carry compressed audio. */
  readonly encodedInputs: Set<Link> = new Set();
  /** Those of its input links that close a loop. */
  readonly feedbackInputs: Set<Link> = new Set();
  traits: Traits = traitsOf(NO_PROPS);
  readonly #params = new ParamServer(() => this.impl.info.params);
  readonly #rules: readonly Rule[];
  readonly #mishaps = new MishapLog();
  #state: number = NodeState.Suspended;
  #error: string | null = null;
  #active = false;
  #flags: number;
  /** Its first properties, until `open` has set the params that they name. */
  #given: Dict;

  /** Takes over `impl`, unless it throws. Then call `open`. */
  constructor(registry: Registry, { scheduler, settings, rules }: NodeContext, setup: NodeSetup) {
    const { impl, remote, props, owner, wakeups } = setup;
    const merged = mergeProps(props, impl.info.props, FIXED_KEYS);
    registry.checkRoom();
    const activation = new NodeActivation(wakeups?.shared);
    super(registry, KIND, merged);
    this.impl = impl;
    this.remote = remote;
    this.owner = owner;
    this.scheduler = scheduler;
    this.#rules = rules;
    this.activation = activation;
    this.#flags = impl.info.flags;
    const clockName = CLOCK_NAME.read(applyRules(rules, merged)) ?? (remote ? '' : 'clock.system.monotonic');
    activation.initialise(this.id, clockName, settings.video);
    this.pace = new Pace(activation, settings);
    this.#given = this.props;
    this.#adoptProps(this.props);
  }

  get name(): string {
    return this.props.get('node.name') ?? 'node';
  }

  get label(): string {
    return `node ${this.id} (${this.name})`;
  }

  /** A `NodeState`. */
  get state(): number {
    return this.#state;
  }

  /** It is willing and able to be scheduled. */
  get isUsable(): boolean {
    return this.#active && this.#state !== NodeState.Error;
  }

  /** False while its client leaves the daemon's messages unanswered. */
  get isResponsive(): boolean {
    return this.remote?.resource.client.roundTrips.responsive ?? true;
  }

  /** A node first gets its wish, and its locks count from the next pass on. */
  get holdsLocks(): boolean {
    return !this.wiring.isNewcomer && !this.runner.isStopped;
  }

  /** Gives the node its activation, and lists it and its ports. `beforeListing` may bind to it. */
  open(beforeListing?: () => void): void {
    const { impl, activation } = this;
    try {
      if (this.remote) this.#update({ props: true, params: [] });
      impl.setTransport(activation.target);
      beforeListing?.();
      this.publish();
      impl.setIo(IoType.Clock, activation.clock);
      impl.setIo(IoType.Position, activation.position);
      for (const port of impl.ports()) this.#updatePort(port, { props: false, params: [] });
    } catch (error) {
      this.destroy();
      throw error;
    }
    this.#listen();
    this.#setInitialParams();
    this.scheduler.add(this);
    if (this.#active) this.#reschedule();
  }

  setActive(active: boolean): void {
    if (active === this.#active || this.isDestroyed) return;
    this.#active = active;
    if (!active) this.runner.idle();
    this.#reschedule();
  }

  setState(state: number, error?: unknown): void {
    if (state === this.#state || this.isDestroyed) return;
    this.#state = state;
    this.#error = error === undefined ? null : messageOf(error);
    this.tell(NodeChange.State);
    if (error !== undefined) for (const resource of this.resources) resource.sendError(error);
  }

  setDriverId(id: number | undefined): void {
    this.props = dictOf(this.props, { 'node.driver-id': id ?? null });
    this.tell(NodeChange.Props);
  }

  /** Makes calls whose failure is this node's alone, and is not to stop the caller's work on others. */
  attempt(calls: (impl: MediaNode) => void): void {
    try {
      calls(this.impl);
    } catch (error) {
      this.#fail(error);
    }
  }

  /** Sends the bound clients what has changed. */
  tell(changeMask: number): void {
    if (this.resources.size > 0 && !this.isDestroyed)
      this.broadcast(Spec.events.info, this.#info(changeMask));
  }

  protected attach(resource: Resource): void {
    const settle = (effect: Promise<void>): void =>
      resource.client.awaitEffect(effect, this.remote?.resource.client);
    resource.serve(Spec.methods, {
      ...this.#params.handlers(resource),
      setParam: ({ id, flags, param }) => {
        checkSize(param);
        const seq = resource.client.lastSeq;
        this.impl.setParam(id, flags, param ?? undefined);
        // A node in another process refuses later than one in the daemon, but the caller is told alike.
        settle(this.impl.sync().catch((error: unknown) => resource.sendError(error, seq)));
      },
      sendCommand: ({ command }) => {
        this.#command(command);
        settle(this.impl.sync());
      },
    });
    resource.send(Spec.events.info, this.#info(NodeChange.All));
  }

  protected override teardown(): void {
    this.#active = false;
    this.scheduler.remove(this);
    const what = `destroying ${this.label}`;
    contain(what, () => this.runner.suspend());
    contain(what, () => this.wiring.detach());
    for (const ports of this.ports) for (const port of ports.values()) port.destroy();
    const close = async (): Promise<void> => this.impl.close();
    close().catch((error: unknown) => log.warn(`cannot close ${this.label}: ${messageOf(error)}`));
    this.activation.close();
    this.scheduler.request();
  }

  #setInitialParams(): void {
    const props = applyRules(this.#rules, dictOf(this.#given, this.impl.info.props));
    this.#given = NO_PROPS;
    setInitialParams(this.label, props, PARAM_PREFIX, (id, param) => {
      this.impl.setParam(id, 0, param);
      // A refusal that is not collected here would be taken for that of the next request.
      return this.remote?.sync().catch((error: unknown) => {
        if (!this.isDestroyed) throw error;
      });
    });
  }

  #listen(): void {
    const { impl } = this;
    // What a client's message throws goes back to that client. The daemon's own nodes speak from timers too.
    const own =
      <Args extends unknown[]>(listener: (...args: Args) => void) =>
      (...args: Args): void =>
        this.remote ? listener(...args) : this.attempt(() => listener(...args));
    impl.on(
      'info',
      own((change) => this.#update(change)),
    );
    impl.on(
      'port',
      own((port, change) => this.#updatePort(port, change)),
    );
    impl.on('portRemoved', (direction, id) => this.ports[direction].get(id)?.destroy());
    impl.on(
      'event',
      own((event) => this.runner.handleEvent(event)),
    );
    impl.on('xrun', (result) => this.#reportXrun(result));
    impl.on('late', (nodeId) => this.#reportLate(nodeId));
    impl.on('error', (error) => this.#fail(error));
  }

  #fail(error: unknown): void {
    contain(`stopping ${this.label}`, () => this.runner.fail(error));
    // No suspension can mend it. Once it has gone, the session manager finds its streams another target.
    if (this.impl.isBroken) queueMicrotask(() => this.destroy());
  }

  #reportXrun(result: number): void {
    this.activation.countXrun();
    this.#mishaps.warn(`${this.label} had an xrun (${describeResult(result)})`);
  }

  #reportLate(nodeId: number): void {
    const late = this.wiring.memberWithId(nodeId);
    if (late) late.#mishaps.warn(`${late.label} was late for a cycle of ${this.label}`);
  }

  #command(command: ObjectPod): void {
    checkSize(command);
    if (command.id === NodeCommand.Suspend) this.runner.suspend();
    else this.impl.sendCommand(command);
  }

  #info(changeMask: number): Args<typeof Spec.events.info> {
    const { maxInputPorts, maxOutputPorts } = this.impl.info;
    return {
      id: this.id,
      maxInputPorts,
      maxOutputPorts,
      changeMask,
      inputPorts: this.ports[Direction.Input].size,
      outputPorts: this.ports[Direction.Output].size,
      state: this.#state,
      error: this.#error,
      props: changeMask & NodeChange.Props ? this.props : NO_PROPS,
      params: this.#params.infos,
    };
  }

  #update(change: InfoChange): void {
    const { flags, props } = this.impl.info;
    const before = this.props;
    if (change.props) this.#adoptProps(mergeProps(before, props, FIXED_KEYS));
    const mask =
      (dictEquals(before, this.props) ? 0 : NodeChange.Props) |
      (change.params.length > 0 ? NodeChange.Params : 0);
    if (mask !== 0) this.tell(mask);
    this.#params.notify(change.params);
    if (flags !== this.#flags) this.#reschedule();
    this.#flags = flags;
  }

  #adoptProps(given: Dict): void {
    const props = withoutInitialParams(applyRules(this.#rules, given), PARAM_PREFIX);
    // This one is a command, not a state.
    const transport = TRANSPORT.read(props);
    props.delete(TRANSPORT.name);
    this.props = props;
    if (transport !== undefined) this.pace.requestTransport(transport);

    const stated = traitsOf(props);
    const traits = {
      ...stated,
      canDrive: stated.canDrive && this.remote?.canDrive !== false,
      async: stated.async && this.remote?.isLegacy !== true,
    };
    if (transport === undefined && isDeepStrictEqual(traits, this.traits)) return;
    this.pace.noteWishes(this.traits, traits);
    this.traits = traits;
    this.activation.setAsync(traits.async);
    if (this.#active) this.#reschedule();
  }

  #updatePort(info: PortInfo, change: InfoChange): void {
    const port = this.ports[info.direction].get(info.id);
    if (port) port.update(info, change);
    else new Port(this, info).open();
  }

  /** A client that has changed its node finds the graph adjusted when its next `sync` is answered. */
  #reschedule(): void {
    this.scheduler.request();
    this.remote?.resource.client.awaitEffect(this.scheduler.nextPass());
  }
}
