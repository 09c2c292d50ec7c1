import { codeOf, type ErrorCode, SystemError } from '@pipeloom/sys-native';

/** Pulse's error numbers, each with the errnos that mean the same. The first stands for it. */
const ERRORS: readonly (readonly [number: number, text: string, ...codes: ErrorCode[]])[] = [
  [1, 'access denied', 'EACCES', 'EPERM'],
  [2, 'unknown command', 'ENOTTY'],
  [3, 'invalid argument', 'EINVAL'],
  [4, 'entity exists', 'EEXIST', 'EADDRINUSE'],
  [5, 'no such entity', 'ENOENT', 'ESRCH', 'ENXIO', 'ENODEV'],
  [6, 'connection refused', 'ECONNREFUSED'],
  [7, 'protocol error', 'EPROTO', 'EBADMSG'],
  [8, 'timeout', 'ETIMEDOUT'],
  [11, 'connection terminated', 'ECONNRESET', 'EPIPE'],
  [12, 'entity killed', 'ECANCELED'],
  [15, 'bad state', 'EBADF'],
  [17, 'incompatible protocol version', 'EPROTONOSUPPORT'],
  [18, 'too large', 'E2BIG', 'EOVERFLOW', 'EMSGSIZE', 'ENOSPC', 'ENAMETOOLONG', 'ENOMEM', 'EMFILE'],
  [19, 'not supported', 'ENOTSUP', 'EOPNOTSUPP'],
  [23, 'not implemented', 'ENOSYS'],
  [25, 'input/output error', 'EIO'],
  [26, 'busy', 'EBUSY'],
];
const INTERNAL = 10;

/** The number that tells a Pulse client about anything thrown. */
export function errorNumberOf(error: unknown): number {
  const code = codeOf(error) as ErrorCode;
  return ERRORS.find(([, , ...codes]) => codes.includes(code))?.[0] ?? INTERNAL;
}

/** The error for a number that a Pulse server has sent. */
export function errorFromNumber(number: number, action: string): SystemError {
  const [, text = `error ${number}`, code = 'EIO'] = ERRORS.find(([known]) => known === number) ?? [];
  return new SystemError(code, `cannot ${action}: ${text}`);
}
