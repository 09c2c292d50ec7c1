import { Direction } from '@pipeloom/graph';
import { declareKey, type Dict, dictOf, type DictInit, kind } from '@pipeloom/spa';
import type { Core } from '../core/core.js';

const IS_METER = declareKey('object', 'stream.monitor', kind.boolean);

/** The properties of a stream's node: those given, over the ones that every stream has. */
export function streamProps(
  core: Core,
  direction: Direction,
  mediaType: 'Audio' | 'Video' | 'Midi',
  given: DictInit | undefined,
): Dict {
  const props = dictOf(given);
  const application = core.props.get('application.name');
  const isMeter = IS_METER.read(props) === true;
  const mediaClass =
    props.get('media.class') ?? `Stream/${direction === Direction.Input ? 'Input' : 'Output'}/${mediaType}`;
  return dictOf(
    {
      'application.name': application,
      'node.name': props.get('application.name') ?? application,
      'media.name': application,
      'media.type': mediaType,
      'media.class': mediaClass,
      'stream.is-live': true,
      'node.want-driver': true,
      'node.autoconnect': mediaClass.startsWith('Stream/') || undefined,
      'clock.quantum-limit': core.info?.props.get('default.clock.quantum-limit'),
    },
    isMeter ? { 'resample.peaks': true, 'channelmix.normalize': true, 'port.ignore-latency': true } : {},
    props,
  );
}
