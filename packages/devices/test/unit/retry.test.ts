import { afterEach, expect, jest, test } from '@jest/globals';
import { Guard, SystemError } from '@pipeloom/sys-native';

const warn = jest.fn();
jest.unstable_mockModule('@pipeloom/context', () => ({ logger: () => ({ warn, info: jest.fn() }) }));
const { Retry } = await import('../../src/alsa/card/retry.js');
afterEach(() => void jest.useRealTimers());

test('a card that vanishes amid several writes gives no warning, unless it is still there at the next try', () => {
  jest.useFakeTimers();
  const fail = (): void => {
    for (const name of ['Master', 'Capture']) retry.failed(new SystemError('ENODEV', `no ${name}`), 'silent');
  };
  const guard = new Guard((error) => {
    throw error;
  });
  const retry = new Retry(guard, fail);
  fail();
  expect(warn).not.toHaveBeenCalled();
  jest.advanceTimersByTime(1000);
  guard.close();
  expect(warn.mock.calls).toEqual([['no Master; silent'], ['no Capture; silent']]);
});
