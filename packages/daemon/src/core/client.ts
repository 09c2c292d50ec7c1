import { logger } from '@pipeloom/context';
import {
  type Args,
  Client as Spec,
  Connection,
  Core,
  CORE_ID,
  InfoChange,
  Limits as MessageLimits,
  type Message,
  type MessageSpec,
  Permission,
} from '@pipeloom/protocol';
import { type Dict, dictEquals, type DictInit, dictOf, Hooks } from '@pipeloom/spa';
import { codeOf, messageOf, resultOf, SystemError } from '@pipeloom/sys-native';
import { enforce, Limits } from '../limits.js';
import { ClientMemory } from '../memory/client-memory.js';
import { Wakeups } from '../memory/wakeups.js';
import { Global } from './global.js';
import { type Grant, Permissions } from './permissions.js';
import { mergeProps } from './props.js';
import type { Registry } from './registry.js';
import { ReplyQueue } from './reply-queue.js';
import { Resource } from './resource.js';
import { RoundTrips } from './round-trips.js';

const log = logger('pw.client');

// prettier-ignore
const KIND = {
  spec: Spec,
  permissions: Permission.All,
  keys: [
    'module.id', 'pipewire.protocol', 'pipewire.sec.pid', 'pipewire.sec.uid', 'pipewire.sec.gid',
    'pipewire.sec.label', 'pipewire.sec.socket', 'pipewire.access', 'pipewire.client.access', 'application.name',
  ],
};
const FIXED_KEYS = ['object.id', 'object.serial', 'module.id', 'pipewire.protocol', 'pipewire.access'];
const MAX_ERROR_LENGTH = 1024;

/** One connection. It joins the registry, and gets its rights, when it first sends its properties. */
export class Client extends Global {
  readonly connection: Connection;
  readonly hooks: Hooks<{ permissions: [] }> = new Hooks();
  /** What it has bound or made, by its own ids. (`resources` are those bound to this client.) */
  readonly objects: Map<number, Resource> = new Map();
  /** Its registry resources. */
  readonly views: Set<Resource> = new Set();
  readonly permissions: Permissions = new Permissions(this);
  readonly replies: ReplyQueue = new ReplyQueue((error) => this.sendError(CORE_ID, error));
  readonly roundTrips: RoundTrips;
  readonly memory: ClientMemory = new ClientMemory((spec, args) => this.sendCore(spec, args));
  readonly wakeups: Wakeups = new Wakeups();
  /** What counts against its limits. */
  readonly usage = { creations: 0, bufferBytes: 0 };
  coreVersion = 0;
  /** The sequence number of the message that is being handled. */
  lastSeq = 0;
  readonly #decideAccess: (client: Dict) => DictInit;
  #held = false;

  /** Takes over `socket`, unless it throws. */
  constructor(registry: Registry, socket: number, props: Dict, decideAccess: (client: Dict) => DictInit) {
    super(registry, KIND, props);
    this.#decideAccess = decideAccess;
    this.connection = new Connection(socket, {
      message: (message) => this.#receive(message),
      refusing: (error) => {
        if (!hasLeft(error)) this.sendError(CORE_ID, error);
      },
      closed: (error) => {
        if (!hasLeft(error)) log.warn(`dropped ${this.label}: ${error.message}`);
        this.destroy();
      },
      generation: () => registry.generation,
    });
    this.roundTrips = new RoundTrips(this.connection);
  }

  get label(): string {
    return `client ${this.id} (${this.props.get('application.name') ?? 'no name'})`;
  }

  permissionsOn(global: Global): number {
    return this.permissions.on(global);
  }

  canSee(global: Global): boolean {
    return (this.permissions.on(global) & Permission.Read) !== 0;
  }

  /** Whether news of the global is still on its way, so that the client means an earlier one by its id. */
  hasNotHeardOf(global: Global): boolean {
    const heard = this.connection.peerGeneration;
    return this.views.size > 0 && heard !== 0 && global.serial > heard;
  }

  grant(grants: readonly Grant[], caller?: Client): void {
    this.permissions.update(grants, caller);
    this.hooks.emit('permissions');
    this.#holdUnlessAllowed();
  }

  addResource(id: number, version: number, permissions: number = Permission.All): Resource {
    if (this.objects.has(id)) throw new SystemError('EEXIST', `object id ${id} is in use`);
    enforce(this.objects.size + 1, Limits.objectsPerClient, 'objects for one client');
    const resource = new Resource(this, id, version, permissions);
    this.objects.set(id, resource);
    return resource;
  }

  /** Runs what makes the object `newId`. If that fails, the error goes to that id, which is free again. */
  makeObject(newId: number, make: () => void): void {
    if (this.objects.has(newId)) throw new SystemError('EEXIST', `object id ${newId} is in use`);
    try {
      make();
    } catch (error) {
      this.sendError(newId, error);
      this.objects.get(newId)?.close(false);
      this.sendCore(Core.events.removeId, { id: newId });
    }
  }

  /** The same, once `ready` has resolved. Its next messages may name the object, so they wait too. */
  makeObjectAfter(ready: Promise<void>, newId: number, make: () => void): void {
    const finish = (action: () => void): void => {
      if (this.isDestroyed) return;
      this.connection.resume();
      this.makeObject(newId, action);
    };
    this.connection.pause();
    ready.then(
      () => finish(make),
      (error: unknown) =>
        finish(() => {
          throw error;
        }),
    );
  }

  /** Counts something that the client has made against its limit, until the returned function is called. */
  countCreation(): () => void {
    enforce(this.usage.creations + 1, Limits.creationsPerClient, 'nodes and other creations of one client');
    this.usage.creations++;
    return () => void this.usage.creations--;
  }

  /** Makes its next `sync` wait for something that it has asked of `other`. */
  awaitEffect(effect: Promise<unknown>, other?: Client): void {
    if (other?.roundTrips.responsive === false) effect.catch((error: unknown) => log.debug(messageOf(error)));
    else this.replies.holdFor(effect);
  }

  sendCore<M extends MessageSpec>(spec: M, args: Args<M>): void {
    this.connection.send(CORE_ID, spec, args);
  }

  sendError(id: number, error: unknown, seq: number = this.lastSeq): void {
    const message = messageOf(error).slice(0, MAX_ERROR_LENGTH);
    // Without a code it is a fault of ours, not of the client.
    if (codeOf(error) === undefined) log.error({ err: error }, `while serving ${this.label}: ${message}`);
    else log.debug(`error for object ${id} of ${this.label}: ${message}`);
    this.sendCore(Core.events.error, { id, seq, res: resultOf(error), message });
  }

  /** For the daemon's own changes, which may touch any key. */
  setProps(props: Dict): void {
    if (dictEquals(props, this.props)) return;
    this.props = props;
    this.broadcast(Spec.events.info, { id: this.id, changeMask: InfoChange.Props, props });
  }

  protected attach(resource: Resource): void {
    const caller = resource.client;
    resource.serve(Spec.methods, {
      error: ({ id, res, message }) => {
        const global = this.registry.find(caller, id);
        const error = SystemError.fromResult(res, message ?? undefined);
        for (const own of this.objects.values()) if (own.global === global) own.sendError(error);
      },
      updateProperties: ({ props }) => this.#updateProps(props),
      getPermissions: ({ index, num }) => {
        const end = index + Math.min(num, MessageLimits.listItems);
        resource.send(Spec.events.permissions, {
          index,
          permissions: this.permissions.list().slice(index, end),
        });
      },
      updatePermissions: ({ permissions }) => this.grant(permissions, caller),
    });
    resource.send(Spec.events.info, { id: this.id, changeMask: InfoChange.All, props: this.props });
  }

  protected override teardown(): void {
    this.connection.close();
    for (const resource of this.objects.values()) resource.close(false);
    this.roundTrips.close();
    this.wakeups.close();
  }

  #receive(message: Message): void {
    this.lastSeq = message.seq;
    const resource = this.objects.get(message.id);
    try {
      if (!resource) throw new SystemError('ENOENT', `unknown resource ${message.id} op:${message.opcode}`);
      resource.deliver(message);
    } catch (error) {
      this.sendError(resource?.id ?? CORE_ID, error);
    }
  }

  /** Rights follow from `pipewire.*` keys, so those that are set stay, and no security key is ever added. */
  #updateProps(update: Dict): void {
    const isFixed = (key: string): boolean =>
      key.startsWith('pipewire.sec.') || (key.startsWith('pipewire.') && this.props.has(key));
    this.setProps(mergeProps(this.props, update, [...FIXED_KEYS, ...[...update.keys()].filter(isFixed)]));
    if (this.isPublished) return;
    const access = this.#decideAccess(this.props);
    this.setProps(dictOf(this.props, access));
    if (this.props.get('pipewire.access') === 'unrestricted') this.permissions.grantAll();
    this.publish();
    this.#holdUnlessAllowed();
  }

  /** A client that may not see the core waits, unheard, until a session manager has decided on it. */
  #holdUnlessAllowed(): void {
    const core = this.registry.get(CORE_ID);
    const held = !core || !this.canSee(core);
    if (held === this.#held) return;
    this.#held = held;
    if (held) this.connection.pause();
    else this.connection.resume();
  }
}

function hasLeft(error: unknown): boolean {
  return ['EPIPE', 'ECONNRESET'].includes(codeOf(error) ?? '');
}
