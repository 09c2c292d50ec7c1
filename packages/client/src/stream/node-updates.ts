// What a client tells the daemon about a node that it implements.
import type { InfoChange, NodeInfo, Params, PortInfo } from '@pipeloom/graph';
import {
  type Args,
  type ClientNode,
  ClientNodeChange,
  ClientNodeUpdate,
  ClientPortChange,
  type ParamInfo,
} from '@pipeloom/protocol';
import type { ObjectPod } from '@pipeloom/spa';

type Methods = typeof ClientNode.methods;

const infosOf = (params: Params): ParamInfo[] => [...params].map(([id, { flags }]) => ({ id, flags }));
const valuesOf = (params: Params): ObjectPod[] => [...params.values()].flatMap(({ values }) => values);

/** An update with params replaces all of them. */
export function nodeUpdate(info: NodeInfo, change: InfoChange): Args<Methods['update']> {
  const withParams = change.params.length > 0;
  return {
    changeMask: ClientNodeUpdate.Info | (withParams ? ClientNodeUpdate.Params : 0),
    params: withParams ? valuesOf(info.params) : [],
    info: {
      maxInputPorts: info.maxInputPorts,
      maxOutputPorts: info.maxOutputPorts,
      changeMask:
        ClientNodeChange.Flags |
        (change.props ? ClientNodeChange.Props : 0) |
        (withParams ? ClientNodeChange.Params : 0),
      flags: info.flags,
      props: change.props ? info.props : new Map(),
      params: infosOf(info.params),
    },
  };
}

export function portUpdate({ direction, id, flags, props, params }: PortInfo): Args<Methods['portUpdate']> {
  return {
    direction,
    portId: id,
    changeMask: ClientNodeUpdate.Info | ClientNodeUpdate.Params,
    params: valuesOf(params),
    info: {
      changeMask: ClientPortChange.All,
      flags,
      rateNum: 0,
      rateDenom: 1,
      props,
      params: infosOf(params),
    },
  };
}

export function portRemoval(direction: number, portId: number): Args<Methods['portUpdate']> {
  return { direction, portId, changeMask: 0, params: [], info: null };
}
