// The daemon's nodes, links and scheduler, with no socket and no data thread.
import { jest } from '@jest/globals';
import { logger, parseRules } from '@pipeloom/context';
import { Clock, type MediaNode, type MediaNodeEvents, type Param, type PortInfo } from '@pipeloom/graph';
import {
  dictOf,
  type DictInit,
  dspFormatPod,
  Hooks,
  nameOf,
  NodeCommand,
  type ObjectPod,
  ParamId,
  ParamInfoFlag,
  parseJson,
} from '@pipeloom/spa';
import { Settings } from '../../src/clock/settings.js';
import { Module } from '../../src/core/module.js';
import { Registry } from '../../src/core/registry.js';
import { addLinkFactory } from '../../src/factories/link-factory.js';
import { CLOCK } from '../../src/memory/activation.js';
import type { Link } from '../../src/nodes/link.js';
import { Node } from '../../src/nodes/node.js';
import { Scheduler } from '../../src/schedule/scheduler.js';

type Events = { [Name in keyof MediaNodeEvents]: Parameters<MediaNodeEvents[Name]> };

export interface PortSetup {
  readonly offers?: readonly ObjectPod[];
  readonly props?: DictInit;
  readonly params?: Readonly<Record<number, readonly ObjectPod[]>>;
}

/** It has one port each way, agrees to everything, and notes its commands and params. */
export class FakeNode implements MediaNode {
  readonly events = new Hooks<Events>();
  readonly commands: string[] = [];
  readonly params: ObjectPod[] = [];
  readonly portParams: ObjectPod[] = [];
  info = { maxInputPorts: 1, maxOutputPorts: 1, flags: 0, props: dictOf(), params: new Map() };
  isBroken = false;
  readonly #ports: PortInfo[];

  constructor(props: DictInit, { offers = [dspFormatPod(ParamId.EnumFormat)], ...port }: PortSetup) {
    this.info.props = dictOf(props);
    const params = Object.entries({ [ParamId.EnumFormat]: offers, ...port.params }).map(
      ([id, values]): [number, Param] => [Number(id), { flags: ParamInfoFlag.ReadWrite, values }],
    );
    this.#ports = ([0, 1] as const).map((direction) => ({
      direction,
      id: 0,
      flags: 0,
      props: dictOf(port.props),
      params: new Map(params),
    }));
  }

  change(props: DictInit) {
    this.info.props = dictOf(this.info.props, props);
    this.events.emit('info', { props: true, params: [] });
  }

  ports = () => this.#ports;
  on = <Name extends keyof Events>(name: Name, listener: MediaNodeEvents[Name]) =>
    this.events.on(name, listener as never);
  sync = () => Promise.resolve();
  close = () => Promise.resolve();
  setParam: MediaNode['setParam'] = (_id, _flags, param) => void (param && this.params.push(param));
  portSetParam: MediaNode['portSetParam'] = (...args) => void (args[4] && this.portParams.push(args[4]));
  sendCommand = ({ id }: ObjectPod) => void this.commands.push(nameOf(NodeCommand, id)!);
  setTransport() {}
  setIo() {}
  addTarget() {}
  removeTarget() {}
  portSetMix() {}
  portUseBuffers() {}
  portSetIo() {}
}

export type TestNode = Node & { readonly impl: FakeNode };

const rigs: Rig[] = [];

export class Rig {
  readonly registry = new Registry();
  readonly scheduler = new Scheduler();
  readonly settings: Settings;
  readonly #rules;
  readonly #links;

  constructor(context: DictInit = {}, { rules = '[]', linkArgs = {} } = {}) {
    this.settings = new Settings(dictOf(context));
    const list = parseJson(rules);
    this.#rules = parseRules(list.kind === 'array' ? list.items : [], (_, __, message) => {
      throw new Error(message);
    });
    const module = new Module(this.registry, 'link-factory', undefined);
    this.#links = addLinkFactory(module, dictOf(linkArgs), this.scheduler.nodes, this.settings);
    rigs.push(this);
  }

  node(name: string, props: DictInit = {}, port: PortSetup = {}): TestNode {
    const impl = new FakeNode(dictOf({ 'node.name': name }, props), port);
    const { registry, scheduler, settings } = this;
    const node = new Node(registry, { scheduler, settings, rules: this.#rules }, { impl, props: dictOf() });
    node.open();
    node.setActive(true);
    return node as TestNode;
  }

  sink(name: string, props: DictInit = {}, port: PortSetup = {}): TestNode {
    return this.node(name, dictOf({ 'node.driver': true, 'media.class': 'Audio/Sink' }, props), port);
  }

  /** A new stream that is linked to `sink`. */
  play(sink: Node, props: DictInit = {}): TestNode {
    const stream = this.node('stream', props);
    this.link(stream, sink);
    return stream;
  }

  link(from: Node, to: Node, props: DictInit = {}): Link {
    void this.#links.create(dictOf({ 'link.output.node': from.id, 'link.input.node': to.id }, props));
    return [...from.links[1]].at(-1)!;
  }

  /** Changes a key of the `settings` metadata. */
  set(key: string, value: string | null): Promise<void> {
    this.settings.set(key, value);
    return this.settle();
  }

  /** Runs passes until one calls for no other. */
  async settle(): Promise<void> {
    for (let passes = 0; passes < 20; passes++) {
      const pass = this.scheduler.nextPass();
      const request = jest.spyOn(this.scheduler, 'request');
      await pass;
      await new Promise(setImmediate);
      const isQuiet = request.mock.calls.length === 0;
      request.mockRestore();
      if (isQuiet) return;
    }
    throw new Error('the graph never comes to rest');
  }
}

/** What a driver has been told to run at, as `quantum/rate`. */
export function paceOf(driver: Node): string {
  const record = driver.activation.snapshot();
  return [Clock.targetDuration, Clock.targetRateDenom].map((at) => record.readUInt32LE(CLOCK + at)).join('/');
}

export const driverOf = (node: Node) => node.wiring.driver?.name;

/** Collects a topic's warnings and errors, in place of logging them. */
export function logged(topic: string): string[] {
  const lines: string[] = [];
  for (const level of ['warn', 'error'] as const)
    jest
      .spyOn(logger(topic), level)
      .mockImplementation((first, second) => void lines.push(second ?? (first as string)));
  return lines;
}

export function cleanUp(): void {
  for (const { scheduler, registry } of rigs.splice(0)) {
    scheduler.close();
    for (const global of [...registry.all()].reverse()) global.destroy();
  }
  jest.restoreAllMocks();
}
