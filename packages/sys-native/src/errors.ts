import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';

/** The name of an errno, such as `ENOENT`. */
export type ErrorCode = keyof typeof constants.errno;

/** An error that has an errno, and so can cross the native protocol. */
export class SystemError extends Error {
  override readonly name: string = 'SystemError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }

  /** Makes the error for a negative errno. Without a message, it takes the system's. */
  static fromResult(result: number, message?: string): SystemError {
    const code = Object.entries(constants.errno).find(([, errno]) => errno === -result)?.[0] ?? 'EIO';
    return new SystemError(code as ErrorCode, message ?? describeResult(result));
  }
}

/** The system's words for a negative errno. */
export function describeResult(result: number): string {
  return getSystemErrorMap().get(result)?.[1] ?? `error ${-result}`;
}

/** The `code` of anything thrown. Unlike `instanceof`, this also works on errors from another realm. */
export function codeOf(error: unknown): string | undefined {
  const code: unknown = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  try {
    const message: unknown = (error as { message?: unknown } | null | undefined)?.message;
    return typeof message === 'string' ? message : String(error);
  } catch {
    return 'a value that has no text';
  }
}

/** The negative errno of anything thrown, or that of EIO where it has none. */
export function resultOf(error: unknown): number {
  const errnos: Partial<Record<string, number>> = constants.errno;
  return -(errnos[codeOf(error) ?? ''] ?? constants.errno.EIO);
}

/** Passes on the result of a system call, or throws "cannot ACTION: cause". */
export function checked(result: number, action: string): number {
  if (result < 0) throw SystemError.fromResult(result, `cannot ${action}: ${describeResult(result)}`);
  return result;
}
