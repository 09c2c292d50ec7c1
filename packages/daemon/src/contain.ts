import { logger } from '@pipeloom/context';
import { messageOf } from '@pipeloom/sys-native';

const log = logger('pw.core');

/**
 * Runs a step whose failure must not keep the next from being taken, where there is no owner left to end for it.
 * @param what completes "while …"
 */
export function contain(what: string, step: () => void): void {
  try {
    step();
  } catch (error) {
    log.error({ err: error }, `while ${what}: ${messageOf(error)}`);
  }
}
