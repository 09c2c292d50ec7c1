import { codeOf, messageOf, raiseRealtimeLimit, setRealtimePriority } from '@pipeloom/sys-native';

/** The real-time priority of the calling thread. */
export class ThreadPriority {
  /** 0 for none. */
  #granted = 0;
  #freewheels = false;

  /** Takes as much of a priority as the system allows. Returns a line for the log if that is less. */
  ask(wanted: number): string | undefined {
    try {
      this.#granted = takeUpTo(wanted);
    } catch (error) {
      return `running without real-time priority: ${messageOf(error)}`;
    }
    if (this.#granted === wanted) return undefined;
    return `running at real-time priority ${this.#granted}, not ${wanted}: RLIMIT_RTPRIO allows no more`;
  }

  /** A thread that freewheels never sleeps, and at real-time priority would starve all else on its processor. */
  setFreewheeling(freewheels: boolean): void {
    if (freewheels === this.#freewheels) return;
    this.#freewheels = freewheels;
    if (this.#granted === 0) return;
    try {
      setRealtimePriority(freewheels ? 0 : this.#granted);
    } catch {
      // The limit has been lowered meanwhile, which is no reason to end the thread.
    }
  }
}

function takeUpTo(wanted: number): number {
  try {
    setRealtimePriority(wanted);
    return wanted;
  } catch (error) {
    // The limit is looked at second, since a process with CAP_SYS_NICE is above it.
    const allowed = codeOf(error) === 'EPERM' ? Math.min(raiseRealtimeLimit(), wanted) : 0;
    if (allowed === 0) throw error;
    setRealtimePriority(allowed);
    return allowed;
  }
}
