import { closeSync, createReadStream, fstatSync, openSync, write } from 'node:fs';
import { promisify } from 'node:util';
import { describeResult, resultOf, SystemError } from '@pipeloom/sys-native';

const writeAt = promisify(write);

function fileError(action: string, path: string, error: unknown): SystemError {
  const result = resultOf(error);
  return SystemError.fromResult(result, `cannot ${action} "${path}": ${describeResult(result)}`);
}

function open(path: string, flags: 'r' | 'w' | 'wx'): number {
  try {
    return openSync(path, flags);
  } catch (error) {
    throw fileError(flags === 'r' ? 'open' : 'create', path, error);
  }
}

/** The bytes of a file as they arrive. The path `-` is standard input. It throws at once if it cannot open. */
export function readChunks(path: string): AsyncGenerator<Buffer, void> {
  const stream: AsyncIterable<Buffer> =
    path === '-' ? process.stdin : createReadStream('', { fd: open(path, 'r') });
  return (async function* () {
    try {
      yield* stream;
    } catch (error) {
      throw fileError('read', path, error);
    }
  })();
}

export async function readWhole(path: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of readChunks(path)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** A file being written. The path `-` is standard output. */
export class OutputFile {
  /** Whether what has been written can be changed. */
  readonly seekable: boolean;
  /** The bytes that have reached the file, which is also known after a failure. */
  size = 0;
  readonly #path: string;
  readonly #fd: number | undefined;

  /** @param flags with `wx`, a file that exists is refused */
  constructor(path: string, flags: 'w' | 'wx' = 'w') {
    this.#path = path;
    this.#fd = path === '-' ? undefined : open(path, flags);
    this.seekable = this.#fd !== undefined && fstatSync(this.#fd).isFile();
  }

  /** Appends, or with `position` writes over a part of a seekable file. */
  async write(bytes: Uint8Array, position: number = this.size): Promise<void> {
    if (this.#fd === undefined) {
      // A failure here ends the command through the stream's error event.
      await new Promise((resolve) => process.stdout.write(bytes, resolve));
      this.size += bytes.length;
      return;
    }
    try {
      for (let done = 0; done < bytes.length;) {
        const at = this.seekable ? position + done : null;
        const { bytesWritten } = await writeAt(this.#fd, bytes, done, bytes.length - done, at);
        done += bytesWritten;
        this.size = Math.max(this.size, position + done);
      }
    } catch (error) {
      throw fileError('write', this.#path, error);
    }
  }

  close(): void {
    if (this.#fd !== undefined) closeSync(this.#fd);
  }
}

export async function writeWhole(path: string, bytes: Uint8Array, flags?: 'wx'): Promise<void> {
  const file = new OutputFile(path, flags);
  await file.write(bytes).finally(() => file.close());
}
