import { fstatSync } from 'node:fs';
import { Permission, SecurityContext as Spec } from '@pipeloom/protocol';
import type { Dict } from '@pipeloom/spa';
import { closeFd, duplicateFd, FdWatcher, setNonBlocking, SystemError } from '@pipeloom/sys-native';
import type { Client } from '../core/client.js';
import { Global } from '../core/global.js';
import { mergeProps, NO_PROPS } from '../core/props.js';
import type { Registry } from '../core/registry.js';
import type { Resource } from '../core/resource.js';
import { keep } from '../memory/descriptors.js';
import type { Clients } from './clients.js';
import { Listener } from './listener.js';

const KIND = { spec: Spec, permissions: Permission.All, keys: [] };
const ENGINE_KEY = 'pipewire.sec.engine';

/** Lets a sandbox add a socket whose clients get properties that they cannot change. */
export class SecurityContext extends Global {
  readonly #clients: Clients;
  readonly #closers = new Set<() => void>();

  constructor(registry: Registry, clients: Clients) {
    super(registry, KIND, NO_PROPS);
    this.#clients = clients;
    this.publish();
  }

  protected attach(resource: Resource): void {
    const { client } = resource;
    resource.serve(Spec.methods, {
      create: ({ listenFd, closeFd: hangUpFd, props }) => {
        if (client.props.has(ENGINE_KEY))
          throw new SystemError('EPERM', 'security contexts cannot be nested');
        // Otherwise a restricted client could make itself a socket with more rights than it has.
        if (client.permissions.fallback !== Permission.All) {
          throw new SystemError('EPERM', 'a restricted client cannot make a security context');
        }
        if (listenFd < 0 || hangUpFd < 0 || !fstatSync(listenFd).isSocket()) {
          throw new SystemError(
            'EINVAL',
            'a security context needs a listening socket and a descriptor to watch',
          );
        }
        // Rights follow from the name of a socket, and this one must not pass for one of the daemon's.
        this.#serve(client, listenFd, hangUpFd, mergeProps(NO_PROPS, props, ['pipewire.sec.socket']));
      },
    });
  }

  protected override teardown(): void {
    for (const close of this.#closers) close();
  }

  /** The socket is served until the other end of `hangUpFd` closes, even after its maker has left. */
  #serve(maker: Client, listenFd: number, hangUpFd: number, props: Dict): void {
    const undo = [maker.countCreation()];
    const close = (): void => {
      this.#closers.delete(close);
      for (const step of undo.splice(0).reverse()) step();
    };
    const hold = (borrowed: number): number => {
      const fd = keep(duplicateFd(borrowed));
      undo.push(() => closeFd(fd));
      return fd;
    };
    try {
      const socket = hold(listenFd);
      setNonBlocking(socket);
      const listener = new Listener(socket, (accepted) => this.#clients.admit(accepted, props));
      undo.push(() => listener.close());
      const watcher = new FdWatcher(hold(hangUpFd), 0, close);
      undo.push(() => watcher.close());
      this.#closers.add(close);
    } catch (error) {
      close();
      throw error;
    }
  }
}
