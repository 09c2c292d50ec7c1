// A device tells the session manager which nodes to make in the info of its Profile param: by
// `card.profile.device`, their properties as JSON.
import { type Dict, dictOf, jsonToDict, tryParseJson } from '@pipeloom/spa';
import type { WantedNode } from './device.js';

export function wantedNodesToInfo(nodes: readonly WantedNode[]): Dict {
  return new Map(
    nodes
      .filter(({ isHeldBack }) => !isHeldBack)
      .map(({ device, props }) => [
        String(device),
        JSON.stringify(Object.fromEntries(dictOf(props, { 'card.profile.device': device }))),
      ]),
  );
}

/** The properties of each node, by its `card.profile.device`. */
export function wantedNodesFromInfo(info: Dict): Map<string, Dict> {
  return new Map([...info].map(([device, text]) => [device, jsonToDict(tryParseJson(text))]));
}
