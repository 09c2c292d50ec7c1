// The arguments of a module that has one node for the way in and one for the way out.
import type { Dict } from '@pipeloom/spa';
import type { Shape } from './declare.js';
import { AT_GRAPH_FORMAT, commonProperties, propertiesIn } from './properties.js';

export interface PairArguments {
  readonly common: Dict;
  readonly capture: Dict;
  readonly playback: Dict;
}

export const PAIR: Shape<PairArguments> = {
  common: commonProperties(AT_GRAPH_FORMAT),
  capture: propertiesIn('capture.props', AT_GRAPH_FORMAT),
  playback: propertiesIn('playback.props', AT_GRAPH_FORMAT),
};
