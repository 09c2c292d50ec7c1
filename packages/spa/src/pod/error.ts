import { SystemError } from '@pipeloom/sys-native';

/** Bytes that are no POD, or a POD that is not what was needed. */
export class PodError extends SystemError {
  override readonly name: string = 'PodError';

  constructor(message: string) {
    super('EINVAL', message);
  }
}
