import { connect } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';

/** Only ends a wait that would last for ever. It is below jest's limit, so that the failure says what was awaited. */
export const PATIENCE_MS: number = Number(process.env.TEST_PATIENCE_MS ?? 45_000);

type Falsy = false | null | undefined | '';

/**
 * Asks `probe` until it gives something other than false, null, undefined or '', and returns that. For states
 * that send no event. A probe that throws is asked again, and its last error is shown if time runs out.
 */
export async function until<T>(
  what: string,
  probe: () => T | Falsy | Promise<T | Falsy>,
  patienceMs: number = PATIENCE_MS,
): Promise<T> {
  const deadline = performance.now() + patienceMs;
  let cause: unknown;
  for (let pause = 5; performance.now() < deadline; pause = Math.min(pause * 1.5, 250)) {
    try {
      const value = await probe();
      if (value !== false && value !== null && value !== undefined && value !== '') return value;
    } catch (error) {
      cause = error;
    }
    await delay(pause);
  }
  throw new Error(`gave up waiting for ${what}`, { cause });
}

/** Waits for a promise, and names it if it never settles. */
export async function within<T>(
  what: string,
  promise: Promise<T>,
  patienceMs: number = PATIENCE_MS,
): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`gave up waiting for ${what}`)), patienceMs);
  });
  try {
    return await Promise.race([promise, timeout]);
  } finally {
    clearTimeout(timer);
  }
}

/** Whether something accepts connections on a Unix socket. */
export function isListening(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(path, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on('error', () => resolve(false));
  });
}

export async function waitForSocket(path: string): Promise<void> {
  await until(`a server on ${path}`, () => isListening(path));
}
