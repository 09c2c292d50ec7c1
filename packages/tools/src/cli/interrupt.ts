import type { Core } from '@pipeloom/client';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Resolves when the user asks the command to stop. A second request ends the process at once. */
export function interrupted(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    const stop = (signal: NodeJS.Signals): void => {
      for (const other of SIGNALS) process.off(other, stop);
      resolve(signal);
    };
    for (const signal of SIGNALS) process.on(signal, stop);
  });
}

/**
 * For a tool that runs until it is stopped. Rejects if the daemon goes away first. Call it before the tool
 * prints or makes anything: a script may answer that with a signal, which until this call kills the process.
 */
export function untilInterrupted(core: Core): Promise<void> {
  return new Promise((resolve, reject) => {
    if (core.endReason) reject(core.endReason);
    core.on('lost', reject);
    void interrupted().then(() => resolve());
  });
}
