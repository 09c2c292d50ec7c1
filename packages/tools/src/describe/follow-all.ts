import type { Follow } from '@pipeloom/client';

/** For a view with the info of every object, and the given params of those that have some. */
export function followAll(params: readonly number[] | 'all'): Follow {
  return {
    Core: [],
    Client: [],
    Module: [],
    Factory: [],
    Link: [],
    Device: params,
    Node: params,
    Port: params,
  };
}
