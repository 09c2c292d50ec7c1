import {
  flushDenormalsToZero,
  messageOf,
  setThreadAffinity,
  setThreadName,
  setUtilisationClamp,
} from '@pipeloom/sys-native';
import type { ThreadSettings } from './commands.js';
import type { ThreadPriority } from './thread-priority.js';

/** Applies the settings to the calling thread. Returns a line for the log for each that the system refuses. */
export function tuneThread(settings: ThreadSettings, realTime: ThreadPriority): string[] {
  const { name, priority, affinity, utilisation } = settings;
  const refusals: string[] = [];
  const attempt = (loss: string, action: () => void): void => {
    try {
      action();
    } catch (error) {
      refusals.push(`${loss}: ${messageOf(error)}`);
    }
  };
  if (affinity) attempt('thread.affinity has no effect', () => setThreadAffinity(affinity));
  const shortfall = priority > 0 ? realTime.ask(priority) : undefined;
  if (shortfall && settings.priorityWasAsked) refusals.push(shortfall);
  if (utilisation)
    attempt('uclamp.min and uclamp.max have no effect', () => setUtilisationClamp(...utilisation));
  if (settings.zeroDenormals) attempt('cpu.zero.denormals has no effect', flushDenormalsToZero);
  // The name comes last, so a thread that has it has its other settings too.
  attempt('thread.name has no effect', () => setThreadName(name));
  return refusals;
}
