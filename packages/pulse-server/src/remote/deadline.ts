import { SystemError } from '@pipeloom/sys-native';

/** How long a command may take to show in the graph. libpulse itself gives up after 30 s. */
export const EFFECT_MS = 5000;
/** How long the streams that follow a default, or that run on a device, may take to let go. */
export const RELEASE_MS = 2000;

/** Rejects with ETIMEDOUT, and "timed out waiting for WHAT", if `work` takes too long. */
export async function withDeadline<Result>(work: Promise<Result>, ms: number, what: string): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new SystemError('ETIMEDOUT', `timed out waiting for ${what}`)), ms);
    timer.unref();
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}
