// Hosts real nodes as the daemon would: it gives them activation records, a driver, links and buffers.
import {
  type DictInit,
  dictOf,
  IoType,
  NodeCommand,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
} from '@pipeloom/spa';
import {
  type Address,
  arena,
  closeFd,
  createEventfd,
  createMemfd,
  Mapping,
  signalEventfd,
} from '@pipeloom/sys-native';
import { createNode } from '../../src/factories.js';
import {
  ActivationFlag,
  ActivationRecord,
  Chunk,
  Clock,
  IoBuffers,
  Position,
  Status,
} from '../../src/layout/structs.js';
import { countDown, load, store, store64, swapIf } from '../../src/layout/words.js';
import {
  type Activation,
  Direction,
  type MediaBuffer,
  type MediaNode,
  type Region,
} from '../../src/media-node.js';
import { fireNextAlarm, settle } from './offline.js';

const BUFFER_SIZE = 1 << 18;

export interface RigOptions {
  readonly rate?: number;
  readonly quantum?: number;
  /** A node that can drive, or the properties of a timer driver. */
  readonly driver?: MediaNode | DictInit;
}

export interface MemberOptions {
  /** No one waits for it, and its links are a cycle behind. */
  readonly async?: boolean;
  /** It runs only once its `trigger` has been called. */
  readonly selfTriggered?: boolean;
}

export interface Member extends MemberOptions {
  readonly activation: Activation;
  readonly record: Address;
  /** Undefined for one that the test plays by hand. */
  readonly node: MediaNode | undefined;
  readonly targets: Set<Member>;
}

export interface LinkOptions {
  readonly output?: number;
  readonly input?: number;
  /** For ports that take more than one format. */
  readonly format?: ObjectPod;
}

export class Rig {
  /** What the nodes have reported to their host. */
  readonly errors: [node: MediaNode, message: string][] = [];
  readonly late: number[] = [];
  #driver: Member;
  readonly #members = new Set<Member>();
  readonly #links = new Set<{ readonly from: Member; readonly to: Member }>();
  readonly #buffers = new Map<string, MediaBuffer[]>();
  readonly #cleanUps: (() => void)[] = [];
  #lastId = 0;
  #pace: [quantum: number, rate: number];

  constructor({ rate = 48000, quantum = 64, driver = {} }: RigOptions = {}) {
    this.#pace = [quantum, rate];
    const isNode = 'setTransport' in driver;
    this.#driver = this.#enrol(
      isNode ? (driver as MediaNode) : createNode('support.node.driver', dictOf(driver)),
      {},
    );
    this.setPace(quantum, rate);
    this.#start(this.#driver);
  }

  get driver(): MediaNode {
    return this.#driver.node!;
  }

  /** The driver's `Clock` struct. */
  get clock(): Address {
    return this.#driver.record + ActivationRecord.position;
  }

  /** One of the clock's 64-bit fields. */
  read(field: number): bigint {
    return arena.i64[(this.clock + field) >> 3];
  }

  /** Counts from the next cycle on. */
  setPace(quantum: number, rate: number = this.#pace[1]): void {
    this.#pace = [quantum, rate];
    store64(this.clock + Clock.targetDuration, quantum);
    store(this.clock + Clock.targetRateDenom, rate);
  }

  /** Starts a node as a follower. An adapter gets ports from `adapter.auto-port-config`. */
  add<Node extends MediaNode>(node: Node, options: MemberOptions = {}): Node {
    this.#start(this.#enrol(node, options));
    this.#rewire();
    return node;
  }

  /** A follower as if in another process. It does nothing until `finish` is called. */
  addRemote(options: MemberOptions = {}): Member {
    const member = this.#enrol(undefined, options);
    store(member.record + ActivationRecord.status, Status.Finished);
    store(member.record + ActivationRecord.activeDriverId, this.#driver.activation.nodeId);
    this.#rewire();
    return member;
  }

  /** Does what a remote follower does at the end of its work. */
  finish({ record, targets }: Member): Promise<void> {
    if (!swapIf(record + ActivationRecord.status, Status.Triggered, Status.Finished))
      throw new Error('it was not woken');
    for (const target of targets) {
      if (
        countDown(target.record + ActivationRecord.pending) &&
        swapIf(target.record + ActivationRecord.status, Status.NotTriggered, Status.Triggered)
      )
        signalEventfd(target.activation.eventfd);
    }
    return settle();
  }

  memberOf(node: MediaNode | Member): Member {
    const member = [...this.#members].find((each) => each === node || each.node === node);
    if (!member) throw new Error('the node is not in the rig');
    return member;
  }

  /** Makes `to` wait for `from`. Returns what ends that. */
  order(from: MediaNode | Member, to: MediaNode | Member): () => void {
    const link = { from: this.memberOf(from), to: this.memberOf(to) };
    this.#links.add(link);
    this.#rewire();
    return () => {
      this.#links.delete(link);
      this.#rewire();
    };
  }

  /** Links one port to another, by default the first of each. Returns what removes the link. */
  link(from: MediaNode, to: MediaNode, { output = 0, input = 0, format }: LinkOptions = {}): () => void {
    const mixId = ++this.#lastId;
    const async = [from, to].some((node) => this.memberOf(node).async);
    const io = this.#share(IoBuffers.ASYNC_SIZE).region;
    const key = `${this.memberOf(from).activation.nodeId}/${output}`;
    const isFirst = !this.#buffers.has(key);
    const buffers = this.#buffers.get(key) ?? [this.#buffer(), this.#buffer()];
    this.#buffers.set(key, buffers);
    const ends = [
      { node: from, mix: { direction: Direction.Output, portId: output, mixId } },
      { node: to, mix: { direction: Direction.Input, portId: input, mixId } },
    ];
    for (const { node, mix } of ends) {
      if (format) node.portSetParam(mix.direction, mix.portId, ParamId.Format, 0, format);
      node.portSetMix(mix, 0);
      if (isFirst || mix.direction === Direction.Input) node.portUseBuffers(mix, 0, buffers);
      node.portSetIo(mix, async ? IoType.AsyncBuffers : IoType.Buffers, io);
    }
    const unorder = this.order(from, to);
    return () => {
      for (const { node, mix } of ends) node.portSetMix(mix, undefined);
      unorder();
    };
  }

  /** Links so many ports, each to the one of the same id. */
  linkChannels(from: MediaNode, to: MediaNode, channels: number): void {
    for (let id = 0; id < channels; id++) this.link(from, to, { output: id, input: id });
  }

  command(node: MediaNode, name: 'Start' | 'Pause' | 'Suspend'): void {
    node.sendCommand(pod.object(ObjectType.NodeCommand, NodeCommand[name]));
  }

  /** Closes a follower. */
  remove(node: MediaNode | Member): Promise<void> {
    const member = this.memberOf(node);
    this.#members.delete(member);
    this.#rewire();
    return member.node?.close() ?? settle();
  }

  /** Gives all other nodes to a new timer driver. */
  replaceDriver(): void {
    const old = this.#driver;
    this.#driver = this.#enrol(createNode('support.node.driver', new Map()), {});
    this.setPace(...this.#pace);
    void this.remove(old);
    for (const member of this.#members) this.#start(member);
  }

  /** Moves the clock on until the driver has begun so many cycles, and has run what can run in them. */
  async cycle(count = 1): Promise<void> {
    const goal = (load(this.clock + Clock.cycle) + count) | 0;
    while (load(this.clock + Clock.cycle) !== goal) {
      if (!(await fireNextAlarm())) throw new Error('the driver has stopped');
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#members].map(({ node }) => node?.close()));
    for (const cleanUp of this.#cleanUps.splice(0)) cleanUp();
  }

  #enrol(node: MediaNode | undefined, options: MemberOptions): Member {
    const { region, address: record } = this.#share(ActivationRecord.SIZE);
    const activation = { nodeId: ++this.#lastId, region, eventfd: createEventfd() };
    this.#cleanUps.push(() => closeFd(activation.eventfd));
    store(record + ActivationRecord.status, Status.Inactive);
    store(record + ActivationRecord.flags, options.async ? ActivationFlag.Async : 0);
    store(record + ActivationRecord.position + Clock.id, activation.nodeId);
    const member = { ...options, activation, record, node, targets: new Set<Member>() };
    this.#members.add(member);
    node?.setTransport(activation);
    node?.on('error', (error) => this.errors.push([node, error.message]));
    node?.on('late', (nodeId) => this.late.push(nodeId));
    return member;
  }

  #start({ node }: Member): void {
    const { block } = this.#driver.activation.region;
    node?.setIo(IoType.Position, { block, offset: ActivationRecord.position, size: Position.SIZE });
    if (node) this.command(node, 'Start');
  }

  #rewire(): void {
    const driver = this.#driver;
    const followers = [...this.#members].filter((member) => member !== driver);
    const links = [...this.#links].filter(
      ({ from, to }) => followers.includes(from) && followers.includes(to),
    );
    for (const member of this.#members) {
      const peers = links.filter(({ from }) => from === member).map(({ to }) => to);
      const wanted = new Set(member === driver ? followers : [driver, ...peers]);
      for (const target of member.targets) {
        if (!wanted.has(target) && member.targets.delete(target))
          member.node?.removeTarget(target.activation.nodeId);
      }
      for (const target of wanted) {
        if (!member.targets.has(target)) member.node?.addTarget(target.activation);
        member.targets.add(target);
      }
    }
    const schedule = followers.map((member) => {
      const sources = followers.filter(({ targets, async }) => targets.has(member) && !async);
      const after = sources.map(({ activation }) => activation.nodeId);
      return [member.activation.nodeId, { after, selfTriggered: member.selfTriggered ?? false }] as const;
    });
    driver.node?.setSchedule?.(new Map(schedule));
  }

  #buffer(): MediaBuffer {
    const { region } = this.#share(Chunk.SIZE + BUFFER_SIZE);
    return {
      region,
      metas: [],
      datas: [{ kind: 'inline', offset: Chunk.SIZE, flags: 0, maxSize: BUFFER_SIZE }],
    };
  }

  #share(size: number): { region: Region; address: Address } {
    const fd = createMemfd('rig', size);
    const mapping = Mapping.ofFile(fd, 0, size);
    this.#cleanUps.push(() => {
      mapping.close();
      closeFd(fd);
    });
    return { region: { block: { fd }, offset: 0, size }, address: mapping.address };
  }
}
