import { randomInt } from 'node:crypto';
import { hostname, userInfo } from 'node:os';
import { logger } from '@pipeloom/context';
import {
  type Args,
  Client as ClientSpec,
  CLIENT_ID,
  Core as Spec,
  CORE_ID,
  InfoChange,
  Permission,
  PIPEWIRE_VERSION,
} from '@pipeloom/protocol';
import type { Dict } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { Client } from './client.js';
import { Factory } from './factory.js';
import { Global } from './global.js';
import type { Registry } from './registry.js';
import type { Resource } from './resource.js';

const log = logger('pw.core');

const KIND = {
  spec: Spec,
  permissions: Permission.Read | Permission.Execute | Permission.Metadata,
  keys: ['user.name', 'host.name', 'core.name', 'core.version'],
};

/** Global 0: the object through which each client starts, synchronises and makes others. */
export class Core extends Global {
  readonly #factories = new Map<string, Factory>();
  readonly #cookie = randomInt(2 ** 32);
  readonly #userName = userName();

  constructor(registry: Registry, props: Dict) {
    super(registry, KIND, props);
    registry.hooks.on('added', (global) => {
      if (global instanceof Factory) this.#factories.set(global.name, global);
    });
    this.publish();
  }

  /** Those in the registry, by name. */
  get factories(): ReadonlyMap<string, Factory> {
    return this.#factories;
  }

  get name(): string {
    return this.props.get('core.name') ?? '';
  }

  /** Gives a new connection its object 0. It is told nothing until it says hello. */
  welcome(client: Client): void {
    const resource = client.addResource(CORE_ID, Spec.version);
    resource.global = this;
    this.#serve(resource);
  }

  protected attach(resource: Resource): void {
    this.#serve(resource);
    this.#sendInfo(resource);
  }

  #serve(resource: Resource): void {
    const { client } = resource;
    resource.serve(Spec.methods, {
      hello: ({ version }) => this.#hello(resource, version),
      sync: (args) => client.replies.reply(() => resource.send(Spec.events.done, args)),
      pong: ({ seq }) => client.roundTrips.end(seq),
      error: ({ id, seq, res, message }) => {
        const error = SystemError.fromResult(res, message?.slice(0, 1024));
        log.info(`${client.label} reports an error on its object ${id}: ${error.message}`);
        client.objects.get(id)?.hooks.emit('refused', seq, error);
      },
      getRegistry: ({ version, newId }) =>
        client.makeObject(newId, () => this.registry.serve(client.addResource(newId, version))),
      createObject: (args) => client.makeObject(args.newId, () => this.#create(client, args)),
      destroy: ({ id }) => {
        if (id === CORE_ID) throw new SystemError('EINVAL', 'the core cannot be destroyed');
        // An id that is unknown has crossed its own removal.
        client.objects.get(id)?.close();
      },
    });
  }

  /** Starts the connection afresh. One that was handed over by a portal says hello a second time. */
  #hello(resource: Resource, version: number): void {
    const { client } = resource;
    if (version < 3)
      throw new SystemError('ENOTSUP', `protocol version ${version} is too old; 3 is the least`);
    if (resource.id !== CORE_ID) throw new SystemError('EINVAL', 'only object 0 takes a hello');
    for (const other of client.objects.values()) if (other !== resource) other.close(false);
    client.memory.reset();
    client.coreVersion = version;
    this.#sendInfo(resource);
    client.bind(client, CLIENT_ID, ClientSpec.version, Permission.All);
  }

  #create(
    client: Client,
    { factory: name, type, version, props, newId }: Args<typeof Spec.methods.createObject>,
  ): void {
    const factory = this.#factories.get(name);
    if (!factory || !client.canSee(factory)) throw new SystemError('ENOENT', `unknown factory name ${name}`);
    if (factory.product.type !== type) {
      throw new SystemError('EPROTO', `the factory ${name} makes a ${factory.product.type}, not a ${type}`);
    }
    const create = (): void => factory.create(props, { client, newId, version });
    const loading = factory.load(props);
    if (loading) client.makeObjectAfter(loading, newId, create);
    else create();
  }

  #sendInfo(resource: Resource): void {
    resource.send(Spec.events.info, {
      id: this.id,
      cookie: this.#cookie,
      userName: this.#userName,
      hostName: hostname(),
      version: PIPEWIRE_VERSION,
      name: this.name,
      changeMask: InfoChange.All,
      props: this.props,
    });
  }
}

/** A container's user may have no entry in the user database. */
function userName(): string {
  try {
    return userInfo().username;
  } catch {
    return String(process.getuid?.());
  }
}
