import { createNode, type MediaNode } from '@pipeloom/graph';
import { type Dict, dictOf } from '@pipeloom/spa';

/** A null sink whose monitor tells what the hardware would play. */
export function createSink(props: Dict, channels: number): MediaNode {
  const own = { 'audio.position': channels === 1 ? 'MONO' : 'FL,FR', 'monitor.channel-volumes': true };
  return createNode('support.null-audio-sink', dictOf(own, props));
}
