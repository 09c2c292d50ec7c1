import type { InfoChange, Param, Params } from '@pipeloom/graph';
import type { ParamInfo } from '@pipeloom/protocol';
import type { Dict, ObjectPod } from '@pipeloom/spa';
import { checkSize } from '../core/params.js';
import { NO_PROPS } from '../core/props.js';

/** The parts of one update. Those left out stay as they are. */
export interface Update {
  readonly flags?: number | undefined;
  readonly props?: Dict | undefined;
  readonly paramInfos?: readonly ParamInfo[] | undefined;
  /** Of all kinds together. */
  readonly values?: readonly ObjectPod[] | undefined;
}

/** What a client has said about one of its nodes or ports. */
export class Description {
  flags = 0;
  props: Dict = NO_PROPS;
  params: Params = new Map();
  #infos: readonly ParamInfo[] = [];
  #values: readonly ObjectPod[] = [];

  /** A param counts as changed when its flags do: one of them flips for that purpose. */
  apply({ flags = this.flags, props, paramInfos = this.#infos, values }: Update): InfoChange {
    values?.forEach(checkSize);
    const changed = paramInfos.filter(({ id, flags }) => this.params.get(id)?.flags !== flags);
    this.flags = flags;
    this.props = props ?? this.props;
    this.#infos = paramInfos;
    this.#values = values ?? this.#values;
    const param = ({ id, flags }: ParamInfo): [number, Param] => [
      id,
      { flags, values: this.#values.filter((value) => value.id === id) },
    ];
    this.params = new Map(paramInfos.map(param));
    return { props: props !== undefined, params: changed.map(({ id }) => id) };
  }
}
