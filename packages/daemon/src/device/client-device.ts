import type { Param } from '@pipeloom/graph';
import { ClientDevice as Spec, ClientDeviceChange, type ParamInfo } from '@pipeloom/protocol';
import { type Dict, Hooks, type ObjectPod, ParamInfoFlag } from '@pipeloom/spa';
import type { Client } from '../core/client.js';
import { checkSize } from '../core/params.js';
import { NO_PROPS } from '../core/props.js';
import type { Resource } from '../core/resource.js';
import { enforce, Limits } from '../limits.js';
import type { DeviceImpl } from './device.js';

/** A device that a client implements. Its params are fetched when they change, and answered from the copy. */
export class ClientDevice implements DeviceImpl {
  readonly hooks: DeviceImpl['hooks'] = new Hooks();
  readonly host: Client;
  readonly params: Map<number, Param> = new Map();
  props: Dict = NO_PROPS;
  readonly #resource: Resource;
  /** The answers so far, by the sequence number of each open question. */
  readonly #answers = new Map<number, ObjectPod[]>();
  #infos: readonly ParamInfo[] = [];
  #fetching: Promise<void> | undefined;

  constructor(resource: Resource) {
    this.#resource = resource;
    this.host = resource.client;
    resource.serve(Spec.events, {
      info: ({ info }) => {
        if (info && info.changeMask & ClientDeviceChange.Props) this.props = info.props;
        if (info && info.changeMask & ClientDeviceChange.Params) this.#infos = info.params;
        this.hooks.emit('changed', []);
        this.#fetching ??= this.#fetch().catch((error: unknown) => this.#giveUp(error));
      },
      result: ({ seq, found }) => {
        const answers = this.#answers.get(seq);
        if (!answers || !found?.param) return;
        checkSize(found.param);
        enforce(answers.length + 1, Limits.paramsOfOneKind, 'params of one kind');
        answers.push(found.param);
      },
    });
  }

  /** Resolves once the copy shows what the client has said so far. */
  async settled(): Promise<void> {
    await this.#resource.roundTrip();
    await this.#fetching;
  }

  setParam(id: number, flags: number, param: ObjectPod | null): Promise<void> {
    this.#resource.send(Spec.methods.setParam, { id, flags, param });
    return this.settled();
  }

  close(): void {
    this.hooks.clear();
    this.#resource.close();
  }

  async #fetch(): Promise<void> {
    const stale = (): ParamInfo[] =>
      this.#infos.filter(({ id, flags }) => this.params.get(id)?.flags !== flags);
    await Promise.resolve();
    for (let infos = stale(); infos.length > 0 && !this.#resource.isClosed; infos = stale()) {
      const fetched = infos.map(({ id, flags }) => ({
        id,
        flags,
        values: flags & ParamInfoFlag.Read ? this.#ask(id) : [],
      }));
      await this.#resource.roundTrip();
      this.#answers.clear();
      for (const { id, flags, values } of fetched) this.params.set(id, { flags, values });
      for (const id of this.params.keys())
        if (!this.#infos.some((info) => info.id === id)) this.params.delete(id);
      this.hooks.emit(
        'changed',
        infos.map(({ id }) => id),
      );
    }
    this.#fetching = undefined;
  }

  /** The copy cannot be trusted after a fault between two messages, such as properties beyond the limit. */
  #giveUp(error: unknown): void {
    this.#resource.sendError(error);
    this.hooks.emit('gone');
  }

  #ask(id: number): ObjectPod[] {
    const seq = this.host.connection.nextSeq;
    const answers: ObjectPod[] = [];
    this.#answers.set(seq, answers);
    this.#resource.send(Spec.methods.enumParams, {
      seq,
      id,
      index: 0,
      num: Limits.paramsOfOneKind,
      filter: null,
    });
    return answers;
  }
}
