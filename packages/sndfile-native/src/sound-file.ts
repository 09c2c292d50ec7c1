import { access, constants, stat } from 'node:fs/promises';
import { describeResult, type ErrorCode, messageOf, resultOf, SystemError } from '@pipeloom/sys-native';
import {
  CHANNEL_NAMES,
  chooseFormat,
  containerName,
  type Encoding,
  encodingOf,
  hasLengthInHeader,
  SAMPLE_TYPES,
  type SampleType,
} from './formats.js';
import { Command, type Handle, library, type Opened } from './library.js';

export interface NewSoundFile {
  /** The file type, as an extension in lower case without the dot. */
  readonly extension: string;
  readonly rate: number;
  readonly channels: number;
  /** Has no effect on types that imply a codec. */
  readonly encoding?: Encoding | undefined;
  /** Channel names such as `FL`. Kept by the types that can. */
  readonly positions?: readonly string[] | undefined;
}

const READ = 0x10;
const WRITE = 0x20;
const TAGS = ['title', 'copyright', 'software', 'artist', 'comment', 'date', 'album'];

/** A sound file, open for reading or for writing. Calls take effect in the order they are made. */
export class SoundFile {
  readonly rate: number;
  readonly channels: number;
  /** Undefined where the length is not known, as on a pipe. */
  readonly frames: number | undefined;
  /** Undefined for a codec such as Vorbis. */
  readonly encoding: Encoding | undefined;
  /** Such as `WAV (Microsoft)`. */
  readonly containerName: string;
  /** Channel names such as `FL`, where the file has them. */
  readonly positions: readonly string[] | undefined;
  /** `title`, `artist` and so on. */
  readonly tags: ReadonlyMap<string, string>;
  readonly #path: string;
  #handle: Handle | undefined;
  #lastCall: Promise<unknown> = Promise.resolve();

  private constructor(path: string, { handle, frames, rate, channels, format, seekable }: Opened) {
    this.#path = path;
    this.#handle = handle;
    this.rate = rate;
    this.channels = channels;
    this.frames = seekable && Number.isSafeInteger(frames) ? frames : undefined;
    this.encoding = encodingOf(format);
    this.containerName = containerName(format);
    const map = new Int32Array(channels);
    const hasMap = library().command(handle, Command.GetChannelMap, map) !== 0;
    this.positions = hasMap ? Array.from(map, (code) => CHANNEL_NAMES[code] ?? 'UNK') : undefined;
    const tags = TAGS.map((tag, index) => [tag, library().getString(handle, index + 1) ?? ''] as const);
    this.tags = new Map(tags.filter(([, text]) => text !== ''));
  }

  /** Opens a file for reading. The path `-` is standard input. */
  static async open(path: string): Promise<SoundFile> {
    const sndfile = library();
    if (path !== '-') await checkReadable(path);
    const opened = await sndfile.open(path, READ, 0, 0, 0).catch(failure('EINVAL', 'read audio from', path));
    return new SoundFile(path, opened);
  }

  /** Makes a file that can be read at any time, even if it is never closed. `-` is standard output. */
  static async create(path: string, options: NewSoundFile): Promise<SoundFile> {
    const { extension, rate, channels, encoding, positions } = options;
    const sndfile = library();
    const format = chooseFormat(extension, rate, channels, encoding);
    const opened = await sndfile
      .open(path, WRITE, format, rate, channels)
      .catch(failure('EIO', 'create', path));
    sndfile.command(opened.handle, Command.SetClipping, 1);
    if (hasLengthInHeader(format)) sndfile.command(opened.handle, Command.UpdateHeaderOnWrite, 1);
    const map = Int32Array.from(positions ?? [], (name) => CHANNEL_NAMES.indexOf(name));
    if (map.length === channels && map.every((code) => code > 0)) {
      sndfile.command(opened.handle, Command.SetChannelMap, map);
    }
    return new SoundFile(path, opened);
  }

  /** Fills `bytes` with interleaved frames. Resolves with their number, which is 0 at the end. */
  read(type: SampleType, bytes: Uint8Array): Promise<number> {
    return this.#inTurn((handle) =>
      library().read(handle, SAMPLE_TYPES.indexOf(type), this.channels, bytes),
    ).catch(failure('EIO', 'read', this.#path));
  }

  /** Appends interleaved frames. */
  async write(type: SampleType, bytes: Uint8Array): Promise<void> {
    await this.#inTurn((handle) =>
      library().write(handle, SAMPLE_TYPES.indexOf(type), this.channels, bytes),
    ).catch(failure('EIO', 'write', this.#path));
  }

  async close(): Promise<void> {
    await this.#lastCall;
    const handle = this.#handle;
    this.#handle = undefined;
    const complaint = handle && library().close(handle);
    if (complaint !== undefined) failure('EIO', 'close', this.#path)(complaint);
  }

  #inTurn(call: (handle: Handle) => Promise<number>): Promise<number> {
    const result = this.#lastCall.then(() => {
      if (!this.#handle) throw new Error('it is closed');
      return call(this.#handle);
    });
    this.#lastCall = Promise.allSettled([result]);
    return result;
  }
}

/** libsndfile reports no errno, and calls a folder an unknown format. */
async function checkReadable(path: string): Promise<void> {
  await access(path, constants.R_OK).catch((error: unknown) => {
    const result = resultOf(error);
    throw SystemError.fromResult(result, `cannot open "${path}": ${describeResult(result)}`);
  });
  if ((await stat(path)).isDirectory())
    throw new SystemError('EISDIR', `cannot open "${path}": it is a folder`);
}

function failure(code: ErrorCode, action: string, path: string): (error: unknown) => never {
  return (error) => {
    const cause = messageOf(error).replace(/^(System error|Error) ?: |\.$/g, '');
    throw new SystemError(code, `cannot ${action} "${path}": ${cause}`);
  };
}
