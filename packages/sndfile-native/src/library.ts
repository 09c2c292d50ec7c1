import { createRequire } from 'node:module';
import { SystemError } from '@pipeloom/sys-native';

/** An open SNDFILE. */
export type Handle = object;

export interface Opened {
  readonly handle: Handle;
  readonly frames: number;
  readonly rate: number;
  readonly channels: number;
  readonly format: number;
  readonly seekable: boolean;
}

export interface FormatInfo {
  readonly format: number;
  readonly name: string;
  readonly extension?: string;
}

export interface Library {
  load: (name: string) => string | undefined;
  open: (path: string, mode: number, format: number, rate: number, channels: number) => Promise<Opened>;
  read: (handle: Handle, sampleType: number, channels: number, bytes: Uint8Array) => Promise<number>;
  write: (handle: Handle, sampleType: number, channels: number, bytes: Uint8Array) => Promise<number>;
  close: (handle: Handle) => string | undefined;
  command: (handle: Handle | null, command: number, data: Int32Array | number) => number;
  formatInfo: (command: number, format: number) => FormatInfo | undefined;
  canWrite: (format: number, rate: number, channels: number) => boolean;
  getString: (handle: Handle, kind: number) => string | undefined;
}

export const Command = {
  FormatInfo: 0x1028,
  Container: 0x1031,
  UpdateHeaderOnWrite: 0x1061,
  SetClipping: 0x10c0,
  GetChannelMap: 0x1100,
  SetChannelMap: 0x1101,
} as const;

let loaded: Library | undefined;

/** Loads libsndfile on first use, so that all else works on a machine without it. */
export function library(): Library {
  if (loaded) return loaded;
  const addon = createRequire(import.meta.url)('../build/addon.node') as Library;
  const complaint = addon.load(process.env.PIPELOOM_LIBSNDFILE ?? 'libsndfile.so.1');
  if (complaint !== undefined) {
    const advice = 'install the package libsndfile1 (Debian, Ubuntu) or libsndfile (others)';
    throw new SystemError('ENOTSUP', `sound files need libsndfile: ${advice} [${complaint}]`);
  }
  return (loaded = addon);
}
