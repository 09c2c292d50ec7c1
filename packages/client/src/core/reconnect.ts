import { codeOf } from '@pipeloom/sys-native';

/** What an attempt fails with while a daemon is starting, ending or gone. */
const AWAY = ['ECONNREFUSED', 'EPIPE', 'ECONNRESET', 'EAGAIN', 'ECANCELED'];

export interface ReconnectOptions {
  /** The pause before an attempt. */
  readonly pauseMs: number;
  /** A supervisor has a daemon back within moments. One that stays away may be looked for less often. */
  readonly slower?: { readonly afterPauses: number; readonly pauseMs: number };
  /** Makes the first attempt without a pause. */
  readonly atOnce?: boolean;
  /** Whether to go on after the attempt with this number, from 0, has failed. By default, if the daemon is away. */
  readonly goesOn?: (error: unknown, attempt: number) => boolean;
  readonly signal?: AbortSignal;
}

/**
 * Repeats `attempt` until it succeeds, and rejects with the first error that is not worth another try. The wait
 * keeps the process alive. An abort ends it at once, with undefined. An attempt that is under way then runs to its
 * end, and what it has made is still returned, for the caller to close.
 */
export function reconnect<Made>(
  attempt: () => Promise<Made>,
  options: ReconnectOptions & { readonly signal?: never },
): Promise<Made>;
export function reconnect<Made>(
  attempt: () => Promise<Made>,
  options: ReconnectOptions,
): Promise<Made | undefined>;
export async function reconnect<Made>(
  attempt: () => Promise<Made>,
  { pauseMs, slower, atOnce = false, goesOn = isAway, signal }: ReconnectOptions,
): Promise<Made | undefined> {
  const aborted = (): boolean => signal?.aborted === true;
  for (let attempts = 0, pauses = 0; !aborted(); attempts++) {
    if (attempts > 0 || !atOnce) {
      await pause(slower && pauses++ >= slower.afterPauses ? slower.pauseMs : pauseMs, signal);
      if (aborted()) break;
    }
    try {
      return await attempt();
    } catch (error) {
      if (!aborted() && !goesOn(error, attempts)) throw error;
    }
  }
  return undefined;
}

function isAway(error: unknown): boolean {
  return AWAY.includes(codeOf(error) ?? '');
}

function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal?.addEventListener('abort', end);
  });
}
