// Only root with CAP_SYS_RESOURCE can set up such limits, so the kernel's rule is played here. `npm run test:qemu` has
// the kernel itself.
import { expect, jest, test } from '@jest/globals';
import * as system from '@pipeloom/sys-native';

let kernel: { soft: number; hard: number; isPrivileged: boolean; priority: number };
jest.unstable_mockModule('@pipeloom/sys-native', () => ({
  ...system,
  raiseRealtimeLimit: () => (kernel.soft = kernel.hard),
  setRealtimePriority(priority: number) {
    if (priority > kernel.soft && !kernel.isPrivileged)
      throw new system.SystemError('EPERM', 'not permitted');
    kernel.priority = priority;
  },
}));
const { ThreadPriority } = await import('../../src/render/thread-priority.js');

test.each([
  [95, 95, false, 88, undefined],
  [0, 0, true, 88, undefined],
  [0, 95, false, 88, undefined],
  [10, 20, false, 20, 'running at real-time priority 20, not 88: RLIMIT_RTPRIO allows no more'],
  [0, 0, false, 0, 'running without real-time priority: not permitted'],
])('under limits of %d and %d (privileged: %s) the thread has %d, except in freewheel', (...row) => {
  const [soft, hard, isPrivileged, granted, line] = row;
  kernel = { soft, hard, isPrivileged, priority: 0 };
  const thread = new ThreadPriority();
  expect([thread.ask(88), kernel.priority]).toEqual([line, granted]);
  thread.setFreewheeling(true);
  expect(kernel.priority).toBe(0);
  thread.setFreewheeling(false);
  expect(kernel.priority).toBe(granted);
});

test('a limit that is lowered during freewheel costs only the priority', () => {
  kernel = { soft: 95, hard: 95, isPrivileged: false, priority: 0 };
  const thread = new ThreadPriority();
  thread.ask(88);
  thread.setFreewheeling(true);
  kernel.soft = kernel.hard = 0;
  thread.setFreewheeling(false);
  expect(kernel.priority).toBe(0);
});
