import { codeOf } from '@pipeloom/sys-native';

const PASSING = ['EBUSY', 'EAGAIN', 'EACCES', 'EPERM', 'EINTR', 'EMFILE', 'ENFILE', 'ENOMEM'];

/**
 * Whether a failure to open a PCM says nothing of what the card has, so that it is worth another try: another program
 * has it, its file has not got its permissions yet, or the system is short of something.
 */
export function isPassing(error: unknown): boolean {
  return PASSING.includes(codeOf(error) ?? '');
}
