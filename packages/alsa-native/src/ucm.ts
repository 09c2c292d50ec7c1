import { describeResult, SystemError } from '@pipeloom/sys-native';
import { alsa } from './library.js';

export interface UcmCalls {
  hasUcm: () => boolean;
  openUcm: (name: string) => number;
  closeUcm: (handle: number) => number;
  getUcm: (handle: number, identifier: string) => string | number;
  listUcm: (handle: number, identifier: string) => string[] | number;
  setUcm: (handle: number, identifier: string, value: string) => number;
}

/** A failure of the use case manager. */
export class UcmError extends SystemError {
  /** All that alsa-lib has said about it, the cause first. */
  readonly complaints: readonly string[];

  constructor(result: number, action: string, complaints: readonly string[]) {
    const cause = complaints.join('; ') || describeResult(result);
    super(SystemError.fromResult(result).code, `cannot ${action}: ${cause}`);
    this.complaints = complaints;
  }
}

/** A card's UCM files, as alsa-lib has read them. The identifiers are those of its use-case.h. Control thread only. */
export class UseCaseManager {
  readonly #handle: number;
  #isOpen = true;

  /**
   * Runs no sequence. Throws ENOTSUP where alsa-lib is built without UCM.
   * @param name such as `hw:0`
   */
  constructor(name: string) {
    if (!alsa().hasUcm()) throw new SystemError('ENOTSUP', 'this alsa-lib is built without UCM');
    this.#handle = attempt(`read the UCM files of ${name}`, () => alsa().openUcm(name));
  }

  /** Undefined where the files give none, or an empty one. */
  get(identifier: string): string | undefined {
    const value = alsa().getUcm(this.#handle, identifier);
    return typeof value === 'string' && value !== '' ? value : undefined;
  }

  list(identifier: string): string[] {
    const items = alsa().listUcm(this.#handle, identifier);
    return typeof items === 'number' ? [] : items;
  }

  /**
   * Blocks until the sequences have run, which may sleep or run programs.
   * @param action what to call it in an error
   */
  set(identifier: string, value: string, action: string): void {
    attempt(action, () => alsa().setUcm(this.#handle, identifier, value));
  }

  /** Runs no sequence. PCMs and mixers that were opened by its private names stay open. */
  close(): void {
    if (this.#isOpen) alsa().closeUcm(this.#handle);
    this.#isOpen = false;
  }
}

/** The manager's last complaint only says that it gave up, so all are kept. */
function attempt(action: string, call: () => number): number {
  alsa().takeComplaints();
  const result = call();
  const complaints = alsa().takeComplaints().split('\n').filter(Boolean);
  if (result < 0) throw new UcmError(result, action, complaints);
  return result;
}
