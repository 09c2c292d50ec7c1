// The data thread's half of a node that only keeps time.
import type { Processor, ProcessorHost } from '../render/processor.js';
import { TimerClock, type TimerOptions } from '../render/timer-clock.js';

export function create(host: ProcessorHost, options: TimerOptions): Processor {
  const clock = new TimerClock(host, options);
  return { process: () => undefined, setState: (state) => clock.setState(state), close: () => clock.close() };
}
