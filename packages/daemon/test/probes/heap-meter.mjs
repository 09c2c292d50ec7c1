// Runs on the data thread, in a process with --expose-gc. Each second signal of its eventfd posts the bytes that the
// thread has put in its young generation since the signal before. A message would do, but to receive one allocates.
import { getHeapSpaceStatistics } from 'node:v8';
import { Poll } from '@pipeloom/sys-native';

const young = () =>
  getHeapSpaceStatistics().find((space) => space.space_name === 'new_space').space_used_size;

export function create(host, { eventfd }) {
  let first, second;
  host.loop.add(eventfd, Poll.In | Poll.Edge, () => {
    if (first === undefined) {
      // With the space empty, asking cannot set off a collection. It costs the same each time, after the first.
      young();
      globalThis.gc();
      first = young();
      second = young();
    } else {
      host.post(young() - second - (second - first));
      first = undefined;
    }
  });
  return { process() {} };
}
