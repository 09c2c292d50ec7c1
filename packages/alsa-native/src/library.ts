import { createRequire } from 'node:module';
import { constants } from 'node:os';
import { type Address, arena, describeResult, SystemError } from '@pipeloom/sys-native';
import type { ControlCalls } from './control.js';
import type { MixerCalls } from './mixer.js';
import type { UcmCalls } from './ucm.js';

/** For the data thread, which may use a PCM from its configuration until it is closed. A negative result is an errno. */
export interface PcmCalls {
  /** Makes a PCM ready to start, also after an xrun or a suspend of the system. */
  prepare: (handle: number) => number;
  start: (handle: number) => number;
  /** Stops at once, and forgets what is buffered. */
  drop: (handle: number) => number;
  /** The frames that can be written or read now. After an xrun it is EPIPE, or more than the buffer holds. */
  avail: (handle: number) => number;
  /** The frames between the program and the converter: those in the buffer, and any beyond. */
  delay: (handle: number) => number;
  /** The frames at `rate` that have passed since the position last moved. It needs `Pcm.enableTimestamps`. */
  positionAge: (handle: number, rate: number) => number;
  /** Moves the samples within each frame as `Pcm.setOrder` has said. */
  reorder: (handle: number, samples: Address, frames: number) => number;
  /** Never blocks. Returns the frames that it has moved, which may be fewer, or EAGAIN for none. */
  transfer: (handle: number, samples: Address, frames: number) => number;
}

type Shape = [handle: number, mmap: number, format: string, channels: number, rate: number];

interface Addon extends PcmCalls, ControlCalls, MixerCalls, UcmCalls {
  attach: (buffer: ArrayBuffer) => void;
  load: (name: string) => string;
  version: () => string;
  takeComplaint: () => string;
  takeComplaints: () => string;
  openPcm: (name: string, capture: number, softvol: number) => number;
  closePcm: (handle: number) => number;
  test: (...shape: Shape) => number;
  configure: (...args: [...Shape, frameBytes: number, sizes: Int32Array]) => number;
  enableTimestamps: (handle: number) => number;
  pcmDescriptor: (handle: number) => number;
  pcmIdentity: (handle: number) => [number, number, number, number, number, string, string, string] | number;
  channelMaps: (handle: number) => string[];
  channelMap: (handle: number) => string;
  setChannelMap: (handle: number, names: string) => number;
  setOrder: (handle: number, order: Uint8Array) => number;
}

let addon: Addon | undefined;
let isLoaded = false;

function openAddon(): Addon {
  if (addon) return addon;
  addon = createRequire(import.meta.url)('../build/addon.node') as Addon;
  addon.attach(arena.buffer);
  return addon;
}

export const pcmCalls: () => PcmCalls = openAddon;

/** Loads alsa-lib on first use, so that all else works on a machine without it. Control thread only. */
export function alsa(): Addon {
  const cause = isLoaded ? '' : openAddon().load(process.env.PIPELOOM_ALSA_LIBRARY ?? 'libasound.so.2');
  if (cause)
    throw new SystemError('ENOTSUP', `sound cards need alsa-lib: install the package libasound2 (${cause})`);
  isLoaded = true;
  return openAddon();
}

export function alsaVersion(): string {
  return alsa().version();
}

/** Passes on a result, or throws with what alsa-lib has said about it. */
export function alsaChecked(result: number, action: string): number {
  const complaint = alsa().takeComplaint().trim();
  if (result >= 0) return result;
  const busy = result === -constants.errno.EBUSY ? ': another program is using it' : '';
  throw SystemError.fromResult(
    result,
    `cannot ${action}${busy || `: ${describeResult(result)}${complaint && ` (${complaint})`}`}`,
  );
}
