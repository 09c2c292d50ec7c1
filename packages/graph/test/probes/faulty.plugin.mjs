// A driver on the real data thread. A message makes one of its descriptor handlers throw.
import { createEventfd, Poll, signalEventfd } from '@pipeloom/sys-native';
import { TimerClock } from '../../dist/timer/timer-clock.js';

export function create(host) {
  const clock = new TimerClock(host, { freewheel: false, freewheelWait: 2, patienceMs: 1000 });
  const fd = createEventfd();
  host.loop.add(fd, Poll.In, () => {
    throw new Error('boom');
  });
  return {
    process() {},
    setState: (state) => clock.setState(state),
    receive: () => signalEventfd(fd),
    close: () => clock.close(),
  };
}
