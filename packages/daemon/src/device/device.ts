import { applyRules, type Rule } from '@pipeloom/context';
import { FAULT_KEY } from '@pipeloom/devices';
import type { Params } from '@pipeloom/graph';
import { type Args, Device as Spec, DeviceChange, Permission } from '@pipeloom/protocol';
import { type Dict, dictEquals, dictOf, type Hooks, type ObjectPod } from '@pipeloom/spa';
import type { Client } from '../core/client.js';
import { Global } from '../core/global.js';
import { checkSize, ParamServer } from '../core/params.js';
import { mergeProps, NO_PROPS } from '../core/props.js';
import type { Registry } from '../core/registry.js';
import type { Resource } from '../core/resource.js';

// prettier-ignore
const KIND = {
  spec: Spec,
  permissions: Permission.All,
  keys: [
    'object.path', 'module.id', 'factory.id', 'client.id', 'device.api', 'device.description', 'device.name',
    'device.nick', 'media.class',
  ],
};
const FIXED_KEYS = ['object.id', 'object.serial', 'module.id', 'factory.id', 'client.id'];

/** What stands behind a Device: a sound card in the daemon, or an object in a client. */
export interface DeviceImpl {
  readonly props: Dict;
  readonly params: Params;
  readonly hooks: Hooks<{ changed: [params: readonly number[]]; gone: [cause?: string] }>;
  /** The client that it runs in. */
  readonly host?: Client;
  /** Resolves once the change shows in `params`. */
  setParam(id: number, flags: number, param: ObjectPod | null): Promise<void>;
  close(): void;
}

export class Device extends Global {
  readonly impl: DeviceImpl;
  readonly #rules: readonly Rule[];
  readonly #params = new ParamServer(() => this.impl.params);

  constructor(registry: Registry, rules: readonly Rule[], props: Dict, impl: DeviceImpl) {
    super(registry, KIND, applyRules(rules, mergeProps(impl.props, props)));
    this.impl = impl;
    this.#rules = rules;
    impl.hooks.listen({ changed: (params) => this.#update(params), gone: (cause) => this.#end(cause) });
  }

  protected attach(resource: Resource): void {
    resource.serve(Spec.methods, {
      ...this.#params.handlers(resource),
      setParam: ({ id, flags, param }) => {
        checkSize(param);
        resource.client.awaitEffect(this.impl.setParam(id, flags, param), this.impl.host);
      },
    });
    resource.send(Spec.events.info, this.#info(DeviceChange.All));
  }

  protected override teardown(): void {
    this.impl.close();
  }

  #end(cause: string | undefined): void {
    if (cause !== undefined) {
      this.props = dictOf(this.props, { [FAULT_KEY]: cause });
      this.broadcast(Spec.events.info, this.#info(DeviceChange.Props));
    }
    this.destroy();
  }

  #update(params: readonly number[]): void {
    const before = this.props;
    if (this.impl.host) this.props = applyRules(this.#rules, mergeProps(before, this.impl.props, FIXED_KEYS));
    else this.props = dictOf(before, dictOf(this.impl.props, before));
    const mask =
      (dictEquals(before, this.props) ? 0 : DeviceChange.Props) |
      (params.length > 0 ? DeviceChange.Params : 0);
    if (mask !== 0) this.broadcast(Spec.events.info, this.#info(mask));
    this.#params.notify(params);
  }

  #info(changeMask: number): Args<typeof Spec.events.info> {
    const props = changeMask & DeviceChange.Props ? this.props : NO_PROPS;
    return { id: this.id, changeMask, props, params: this.#params.infos };
  }
}
