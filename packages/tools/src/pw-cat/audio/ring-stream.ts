// What playing and recording share: a ring that outlives connections, and the stream that is on it now.
import { AudioRing, AudioStream, type Core } from '@pipeloom/client';
import { type Dict, dictOf, Hooks, ObjectType, ParamId, pod, PropKey } from '@pipeloom/spa';
import type { CatOptions } from '../options.js';
import { note } from '../transfer.js';
import { audioFormatOf, frameBytes, type Pcm } from './encodings.js';
import { Meter } from './meter.js';

/** How long the disk, the pipe or this thread may stall before sound is lost. */
const RING_SECONDS = 4;
const LARGEST_RING = 2 ** 27;
const METER_MS = 100;

export class RingStream {
  readonly ring: AudioRing;
  readonly meter: Meter | undefined;
  stream: AudioStream | undefined;
  readonly #options: CatOptions;
  readonly #pcm: Pcm;
  readonly #props: Dict;
  readonly #hooks = new Hooks<{ wake: [] }>();
  readonly #meterTimer: NodeJS.Timeout | undefined;

  /** `frames` is the length, where that is known. */
  constructor(options: CatOptions, pcm: Pcm, props: Dict, frames: number | undefined) {
    this.#options = options;
    this.#pcm = pcm;
    this.#props = props;
    this.ring = new AudioRing(
      frameBytes(pcm),
      Math.min(RING_SECONDS * pcm.rate * frameBytes(pcm), LARGEST_RING),
    );
    if (!process.stderr.isTTY) return;
    const meter = (this.meter = new Meter(pcm, frames));
    this.#meterTimer = setInterval(() => meter.show(this.ring.readPosition / this.ring.frameSize), METER_MS);
  }

  attach(core: Core): AudioStream {
    const level = this.stream?.level;
    const props = dictOf(this.#props, level && { 'pipeloom.keep-volume': true, 'pipeloom.keep-mute': true });
    const { direction } = this.#options;
    const stream = new AudioStream(core, {
      direction,
      format: audioFormatOf(this.#pcm),
      ring: this.ring,
      props,
      level,
    });
    const stopHolding = holdVolume(stream, this.#options.volume ?? 1);
    stream.node.ringEvents.once(direction === 'playback' ? 'started' : 'process', () => {
      stopHolding();
      if (this.#options.verbose) note(this.#options, 'streaming');
    });
    stream.node.ringEvents.on('process', () => this.wake());
    this.stream = stream;
    this.wake();
    return stream;
  }

  wake(): void {
    this.#hooks.emit('wake');
  }

  /** Resolves after the next cycle that crosses the wake level, or when there is a new stream. */
  woken(): Promise<void> {
    return new Promise((resolve) => this.#hooks.once('wake', resolve));
  }

  /** The ring keeps what it holds. */
  async stop(): Promise<void> {
    clearInterval(this.#meterTimer);
    this.meter?.close();
    await this.stream?.close();
  }
}

/**
 * A session manager gives a new stream the volume that the last such stream had. `--volume` is for one run, so
 * it is put back each time until the sound has begun. Returns the function that lets go of it.
 */
function holdVolume({ node }: AudioStream, volume: number): () => void {
  const apply = (): void => {
    if (node.volumes.volume === Math.fround(volume)) return;
    node.setStartVolumes(
      pod.object(ObjectType.Props, ParamId.Props, { [PropKey.volume]: pod.float(volume) }),
    );
  };
  apply();
  return node.events.on('props', apply);
}
