// The data thread's half of a node that only keeps time.
import type { CreateProcessor } from '../render/processor.js';
import type { TIMER } from './options.js';
import { TimerClock } from './timer-clock.js';

export const create: CreateProcessor<typeof TIMER> = (host, options) => {
  const clock = new TimerClock(host, options);
  return { process: () => undefined, setState: (state) => clock.setState(state), close: () => clock.close() };
};
