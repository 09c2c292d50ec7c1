import { writeSync } from 'node:fs';
import {
  type BufferData,
  Chunk,
  IoBuffers,
  IoStatus,
  type MediaBuffer,
  type MediaNode,
  type MixAddress,
  type Region,
} from '@pipeloom/graph';
import { INVALID_ID } from '@pipeloom/protocol';
import { DataFlag, DataType, mediaTypeOf, type ObjectPod } from '@pipeloom/spa';
import { isShrinkSealed, SystemError } from '@pipeloom/sys-native';
import { adoptPlanes, type OfferedBuffers } from '../client-node/buffer-messages.js';
import { enforce, Limits } from '../limits.js';
import { Block } from '../memory/block.js';
import type { BufferChoice } from '../negotiation/choose-buffers.js';

/** The flag of `portUseBuffers` that asks the node for the planes. */
const ALLOCATE = 1;
/**
 * The block starts with an io area for each link, from here downwards, so that the first few share a page
 * with the first buffer. Pages that no one touches cost nothing.
 */
const IO_END = Limits.linksPerPort * IoBuffers.ASYNC_SIZE + 256;
const EMPTY_IO = new Uint32Array([IoStatus.Ok, INVALID_ID, IoStatus.Ok, INVALID_ID]);

const roundUp = (size: number, align: number): number => Math.ceil(size / align) * align;

interface OutputPort {
  readonly label: string;
  readonly format: ObjectPod | undefined;
  readonly allocatesBuffers: boolean;
}

/** What counts against the limit of the port's client. */
interface Usage {
  bufferBytes: number;
}

/**
 * The memory of one output port. All its consumers read the same buffers. Only they and the port's node get
 * the block, so no one else can read the media or disturb the links.
 */
export class PortBuffers {
  readonly #port: OutputPort;
  readonly #impl: MediaNode;
  readonly #usage: Usage | undefined;
  readonly #block: Block;
  readonly #size: number;
  /** Those that the port's client has allocated. */
  readonly #planeBlocks: Block[] = [];
  #buffers: readonly MediaBuffer[];
  #refusal: unknown;
  #ready: Promise<readonly MediaBuffer[]> | undefined;

  constructor(
    port: OutputPort,
    impl: MediaNode,
    usage: Usage | undefined,
    { count, planes, size, align, dataTypes, metas }: BufferChoice,
  ) {
    const metaSize = metas.reduce((sum, meta) => sum + roundUp(meta.size, 8), 0);
    const headSize = roundUp(metaSize + planes * Chunk.SIZE, align);
    const planeSize = port.allocatesBuffers ? 0 : roundUp(size, align);
    const bufferSize = headSize + planes * planeSize;
    const start = roundUp(IO_END, align);
    this.#port = port;
    this.#impl = impl;
    this.#usage = usage;
    this.#size = start + count * bufferSize;

    if (!this.#isVideo)
      enforce(this.#size, Limits.audioBufferBytes, 'bytes of buffers on one audio or MIDI port');
    enforce(
      (usage?.bufferBytes ?? 0) + this.#size,
      Limits.bufferBytesPerClient,
      'bytes of buffers for one client',
    );
    const block = (this.#block = Block.allocate('pipeloom-buffers', this.#size));
    if (usage) usage.bufferBytes += this.#size;

    const datas = Array.from({ length: planes }, (_, index): BufferData => {
      if (planeSize === 0) return { kind: 'unallocated', dataTypes, flags: 0, maxSize: 0 };
      const flags = DataFlag.Readable | DataFlag.Writable;
      return { kind: 'inline', offset: headSize + index * planeSize, flags, maxSize: size };
    });
    this.#buffers = Array.from({ length: count }, (_, index) => {
      return { region: { block, offset: start + index * bufferSize, size: bufferSize }, metas, datas };
    });
  }

  /** Hands the buffers to their port, once. Resolves with them when a consumer can have them. */
  ready(mix: MixAddress): Promise<readonly MediaBuffer[]> {
    return (this.#ready ??= this.#install(mix));
  }

  /** Takes the planes that the port's client has allocated. An answer to an earlier request is passed over. */
  acceptPlanes(offered: OfferedBuffers): void {
    const fits = (buffer: MediaBuffer, index: number): boolean =>
      offered[index]?.datas.length === buffer.datas.length;
    if (!this.#isUnallocated || offered.length !== this.#buffers.length || !this.#buffers.every(fits)) return;
    try {
      const planes = adoptPlanes(offered, this.#planeBlocks);
      enforce(this.#planeBlocks.length, Limits.buffers * 4, 'descriptors for the buffers of one port');
      // Screen capture often shares plain shm files. Sound servers read audio, and must not crash on it.
      if (
        !this.#isVideo &&
        !this.#planeBlocks.every((it) => it.type === DataType.MemFd && isShrinkSealed(it.fd))
      ) {
        throw new SystemError('EPERM', 'audio buffers must be memfds that are sealed against shrinking');
      }
      this.#buffers = this.#buffers.map((buffer, index) => ({ ...buffer, datas: planes[index] ?? [] }));
    } catch (error) {
      this.#refusal = error;
      for (const block of this.#planeBlocks.splice(0)) block.close();
    }
  }

  /** Empties the io area of one of the port's links, and returns it. */
  openIo(mixId: number, async: boolean): Region {
    const offset = IO_END - (mixId + 1) * IoBuffers.ASYNC_SIZE;
    writeSync(this.#block.fd, EMPTY_IO, 0, EMPTY_IO.byteLength, offset);
    return { block: this.#block, offset, size: async ? IoBuffers.ASYNC_SIZE : IoBuffers.SIZE };
  }

  close(): void {
    if (this.#usage) this.#usage.bufferBytes -= this.#size;
    for (const block of [this.#block, ...this.#planeBlocks]) block.close();
  }

  get #isVideo(): boolean {
    return /^(video|image)\//.test(mediaTypeOf(this.#port.format));
  }

  get #isUnallocated(): boolean {
    return this.#buffers[0]?.datas[0]?.kind === 'unallocated';
  }

  async #install(mix: MixAddress): Promise<readonly MediaBuffer[]> {
    const { allocatesBuffers, label } = this.#port;
    this.#impl.portUseBuffers(mix, allocatesBuffers ? ALLOCATE : 0, this.#buffers);
    await this.#impl.sync();
    if (!this.#isUnallocated) return this.#buffers;
    throw this.#refusal instanceof Error
      ? this.#refusal
      : new SystemError('EINVAL', `${label} has buffers of no size`);
  }
}
