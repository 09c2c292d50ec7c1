import type { ModuleListing } from '@pipeloom/modules';
import { InfoChange, Module as Spec, Permission, PIPEWIRE_VERSION } from '@pipeloom/protocol';
import { dictOf } from '@pipeloom/spa';
import { Global } from './global.js';
import type { Registry } from './registry.js';
import type { Resource } from './resource.js';

const KIND = { spec: Spec, permissions: Permission.Read | Permission.Metadata, keys: ['module.name'] };

/** Shows an entry of `context.modules` in the registry. */
export class Module extends Global {
  readonly #name: string;
  readonly #args: string | null;

  constructor(registry: Registry, { name, args, description, usage }: ModuleListing) {
    const props = {
      'module.name': name,
      'module.description': description,
      'module.usage': usage,
      'module.version': PIPEWIRE_VERSION,
    };
    super(registry, KIND, dictOf(props));
    this.#name = name;
    this.#args = args ?? null;
    this.publish();
  }

  protected attach(resource: Resource): void {
    const { id, props } = this;
    const [name, args] = [this.#name, this.#args];
    resource.send(Spec.events.info, {
      id,
      name,
      filename: 'built-in',
      args,
      changeMask: InfoChange.All,
      props,
    });
  }
}
