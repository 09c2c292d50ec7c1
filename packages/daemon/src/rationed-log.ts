// Warnings about what clients ask for. One message can earn hundreds, and a client can repeat it or connect anew.
import type { Logger } from '@pipeloom/context';

const PERIOD_MS = 10_000;
const MAX_LINES = 64;
/** Characters. Clients choose the names in a line. */
const MAX_LENGTH = 1024;

/** For all clients and topics together. */
const ration = { since: -Infinity, lines: 0 };

export function warnRationed(log: Logger, message: string): void {
  const now = performance.now();
  if (now - ration.since >= PERIOD_MS) Object.assign(ration, { since: now, lines: 0 });
  if (ration.lines < MAX_LINES) log.warn(shorten(message));
  if (ration.lines === MAX_LINES)
    log.warn(
      `too many warnings about properties and settings: no more are logged for up to ${PERIOD_MS / 1000} s`,
    );
  ration.lines++;
}

/** The cause stands at the end. */
function shorten(message: string): string {
  const half = MAX_LENGTH / 2;
  return message.length > MAX_LENGTH ? `${message.slice(0, half)}…${message.slice(-half)}` : message;
}
