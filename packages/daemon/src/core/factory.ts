import { Factory as Spec, InfoChange, type InterfaceSpec, Permission } from '@pipeloom/protocol';
import { declareKey, type Dict, dictOf, kind } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { Client } from './client.js';
import { Global } from './global.js';
import type { Module } from './module.js';
import { mergeProps } from './props.js';
import type { Resource } from './resource.js';

const LINGER = declareKey('object', 'object.linger', kind.boolean);

const KIND = {
  spec: Spec,
  permissions: Permission.Read | Permission.Metadata,
  keys: ['module.id', 'factory.name', 'factory.type.name', 'factory.type.version'],
};

/** A client's call for a new object. */
export interface Order {
  readonly client: Client;
  readonly newId: number;
  readonly version: number;
}

/** `props` name the factory and the owner. There is no order for an entry of `context.objects`. */
export type Make = (props: Dict, order: Order | undefined) => void;

/** Loads the code that `Make` needs for these properties. Undefined if there is nothing to wait for. */
export type Load = (props: Dict) => Promise<void> | undefined;

export class Factory extends Global {
  readonly product: InterfaceSpec;
  readonly name: string;
  readonly load: Load;
  readonly #make: Make;

  constructor(
    module: Module,
    name: string,
    product: InterfaceSpec,
    usage: string | undefined,
    make: Make,
    load: Load = () => undefined,
  ) {
    const props = dictOf({
      'module.id': module.id,
      'factory.name': name,
      'factory.type.name': product.type,
      'factory.type.version': product.version,
      'factory.usage': usage,
    });
    super(module.registry, KIND, props);
    this.product = product;
    this.name = name;
    this.load = load;
    this.#make = make;
    this.publish();
  }

  create(props: Dict, order?: Order): void {
    const owner = ownerOf(props, order);
    this.#make(mergeProps(props, { 'factory.id': this.id, 'client.id': owner?.id ?? null }), order);
  }

  protected attach(resource: Resource): void {
    const { id, props } = this;
    const { type, version } = this.product;
    resource.send(Spec.events.info, {
      id,
      name: this.name,
      type,
      version,
      changeMask: InfoChange.All,
      props,
    });
  }
}

/** The client with which the object ends. There is none for one that lingers. */
export function ownerOf(props: Dict, order: Order | undefined): Client | undefined {
  return LINGER.read(props) ? undefined : order?.client;
}

/** Binds the client to what it has ordered. Unless that lingers, it ends with the client's proxy. */
export function handOver(global: Global, order: Order | undefined): void {
  if (!order) return;
  try {
    const resource = global.bind(order.client, order.newId, order.version, Permission.All);
    if (ownerOf(global.props, order)) resource.hooks.on('closed', () => global.destroy());
  } catch (error) {
    global.destroy();
    throw error;
  }
}

/** Makes an object that counts against the limit of the client that ordered it. */
export function counted<T extends Global>(order: Order | undefined, make: () => T): T {
  const uncount = order?.client.countCreation();
  try {
    const global = make();
    if (uncount) global.lifetime.on('destroyed', uncount);
    return global;
  } catch (error) {
    uncount?.();
    throw error;
  }
}

/** Makes the resource through which a client implements an object. Such an object cannot linger. */
export function acceptImplementation(
  props: Dict,
  order: Order | undefined,
): { resource: Resource; props: Dict } {
  if (!order) throw new SystemError('EINVAL', 'only a client can use this factory');
  const resource = order.client.addResource(order.newId, order.version);
  resource.hooks.on('closed', order.client.countCreation());
  return { resource, props: dictOf(props, { 'client.id': order.client.id }) };
}

/** Makes the object and the resource that implements it end together. */
export function tie(global: Global, resource: Resource): void {
  resource.hooks.on('closed', () => global.destroy());
  global.lifetime.on('destroyed', () => resource.close());
  resource.announce(global);
}
