import {
  flushDenormalsToZero,
  messageOf,
  setRealtimePriority,
  setThreadAffinity,
  setThreadName,
  setUtilisationClamp,
} from '@pipeloom/sys-native';
import type { ThreadSettings } from './commands.js';

/** Applies the settings to the calling thread. Returns a line for the log for each that the system refuses. */
export function tuneThread(settings: ThreadSettings): string[] {
  const { name, priority, affinity, utilisation } = settings;
  const refusals: string[] = [];
  const attempt = (loss: string, action: () => void, tell = true): void => {
    try {
      action();
    } catch (error) {
      if (tell) refusals.push(`${loss}: ${messageOf(error)}`);
    }
  };
  if (affinity) attempt('thread.affinity has no effect', () => setThreadAffinity(affinity));
  if (priority > 0)
    attempt(
      'running without real-time priority',
      () => setRealtimePriority(priority),
      settings.priorityWasAsked,
    );
  if (utilisation)
    attempt('uclamp.min and uclamp.max have no effect', () => setUtilisationClamp(...utilisation));
  if (settings.zeroDenormals) attempt('cpu.zero.denormals has no effect', flushDenormalsToZero);
  // The name comes last, so a thread that has it has its other settings too.
  attempt('thread.name has no effect', () => setThreadName(name));
  return refusals;
}
