import { type Core, type GlobalOf, GraphView } from '@pipeloom/client';
import { type Dict, dictInt, jsonMember, ParamId, tryParseJson } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { ControlLine } from './control-line.js';
import { EFFECT_MS, withDeadline } from './deadline.js';

export type GraphNode = GlobalOf<'Node'>;
export type DeviceKind = 'sink' | 'source';

const FOLLOWED = {
  Client: [],
  Module: [],
  Link: [],
  Metadata: [],
  Node: [ParamId.EnumFormat, ParamId.Format, ParamId.Props],
  Device: [ParamId.EnumProfile, ParamId.Profile, ParamId.EnumRoute, ParamId.Route],
};

/** One life of the connection to the daemon, with the one view that all Pulse clients share. */
export class Remote {
  readonly core: Core;
  readonly view: GraphView;
  readonly control: ControlLine;
  readonly #metadata = new Map<string | undefined, GlobalOf<'Metadata'>>();

  private constructor(view: GraphView, props: Dict) {
    this.core = view.core;
    this.view = view;
    this.control = new ControlLine(props);
    for (const object of view.all('Metadata')) this.#metadata.set(object.props.get('metadata.name'), object);
    view.on('added', (object) => {
      if (object.kind === 'Metadata') this.#metadata.set(object.props.get('metadata.name'), object);
    });
  }

  static async open(core: Core, props: Dict): Promise<Remote> {
    return new Remote(await GraphView.open(core, FOLLOWED), props);
  }

  get clockRate(): number {
    return dictInt(this.core.info?.props ?? new Map(), 'default.clock.rate') ?? 48000;
  }

  get quantumLimit(): number {
    return dictInt(this.core.info?.props ?? new Map(), 'default.clock.quantum-limit') ?? 8192;
  }

  /** Whether the object is still there. Its id alone may have gone to another. */
  has(object: { readonly id: number }): boolean {
    return this.view.get(object.id) === object;
  }

  /** Whether this process made the node, and so wrote its `pulse.*` properties. */
  isOurs(node: GraphNode): boolean {
    return dictInt(node.props, 'client.id') === this.core.client.globalId;
  }

  /** Metadata that the session manager provides. */
  metadata(name: 'default' | 'route-settings'): GlobalOf<'Metadata'> | undefined {
    const object = this.#metadata.get(name);
    return object && this.has(object) ? object : undefined;
  }

  /** A value of undefined removes the key. Throws ENOTSUP without a session manager. */
  setMetadata(
    name: 'default' | 'route-settings',
    subject: number,
    key: string,
    value: string | undefined,
    type: string = 'Spa:String:JSON',
  ): void {
    const proxy = this.metadata(name)?.proxy;
    if (!proxy) throw new SystemError('ENOTSUP', `no session manager provides the metadata '${name}'`);
    proxy.call('setProperty', {
      subject,
      key,
      type: value === undefined ? null : type,
      value: value ?? null,
    });
  }

  /** The node name that is the default now, or with `configured` the one that the user chose. */
  defaultName(kind: DeviceKind, configured: boolean = false): string | undefined {
    const value = this.metadata('default')?.metadata.get(0, defaultKey(kind, configured));
    return jsonMember(tryParseJson(value), 'name')?.text;
  }

  configureDefault(kind: DeviceKind, name: string | undefined): void {
    this.setMetadata('default', 0, defaultKey(kind, true), name && JSON.stringify({ name }));
  }

  /** Resolves with the first truthy result of `find`. Rejects with ETIMEDOUT, what `find` throws, or when the daemon goes. */
  async until<Found>(
    what: string,
    find: () => Found | false | undefined,
    ms: number = EFFECT_MS,
  ): Promise<Found> {
    let waiting = true;
    // The view calls this among its listeners, where a throw would end the process.
    const look = (): (() => Found) | undefined => {
      try {
        const found = waiting ? find() : true;
        return found ? (): Found => found as Found : undefined;
      } catch (error) {
        return (): never => {
          throw error;
        };
      }
    };
    try {
      const outcome = await withDeadline(this.view.until(look), ms, what);
      return outcome();
    } finally {
      waiting = false;
    }
  }

  /** Like `until`, for what may well not happen. Tells whether it did. */
  hopeFor(find: () => unknown, ms: number): Promise<boolean> {
    return this.until('the graph', find, ms).then(
      () => true,
      () => false,
    );
  }

  close(): void {
    this.control.close();
    this.core.close();
  }
}

function defaultKey(kind: DeviceKind, configured: boolean): string {
  return `default.${configured ? 'configured.' : ''}audio.${kind}`;
}
