import type { Hardware } from './inspect.js';

/** For `pipeloom report`. It changes nothing on a card. A server never loads its code. */
export async function inspectCards(): Promise<Hardware> {
  return (await import('./inspect.js')).inspect(process.env.PIPELOOM_DEVICE_ROOT ?? '/');
}
