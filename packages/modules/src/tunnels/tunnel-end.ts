import { AudioRing, ExportedNode } from '@pipeloom/client';
import { sampleSize } from '@pipeloom/dsp';
import { Direction, RingNode } from '@pipeloom/graph';
import type { AudioFormat, Dict } from '@pipeloom/spa';
import { wireFormatOf } from '../arguments/formats.js';
import type { ModuleInstance } from '../instance/instance.js';
import { DelayKeeper } from './drift.js';

/** The node at which a tunnel meets the graph. */
export class TunnelEnd {
  readonly format: AudioFormat;
  readonly ring: AudioRing;
  readonly node: RingNode;
  readonly drift: DelayKeeper;

  /** @param direction `Input` takes sound out of the graph */
  constructor(module: ModuleInstance, direction: Direction, given: Dict, bufferSeconds: number) {
    const props = module.nodeProps(
      direction,
      { 'media.name': given.get('node.name'), 'node.description': given.get('node.name') },
      given,
    );
    const format = (this.format = wireFormatOf(props));
    const frameSize = sampleSize(format.format) * format.positions.length;
    this.ring = module.own(new AudioRing(frameSize, Math.ceil(bufferSeconds * format.rate) * frameSize));
    const node = (this.node = new RingNode({ direction, format, ring: this.ring, props }));
    module.need(new ExportedNode(module.context.core, node));
    this.drift = new DelayKeeper(node, format.rate);
    module.follow(node.ringEvents, { xrun: () => this.drift.restart() });
    module.follow(node.hooks, { state: () => this.drift.restart() });
  }

  bytesIn(seconds: number): number {
    return Math.ceil(seconds * this.format.rate) * this.ring.frameSize;
  }

  /** Call it after each cycle, with the bytes that are on their way beyond the ring. */
  followDrift(bytesBeyond: number = 0): void {
    this.drift.observe(
      (this.ring.filled + bytesBeyond) / this.ring.frameSize,
      this.node.timing().cycleFrames,
    );
  }
}
