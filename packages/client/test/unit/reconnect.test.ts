import { getEventListeners } from 'node:events';
import { afterEach, beforeEach, expect, jest, test } from '@jest/globals';
import { SystemError } from '@pipeloom/sys-native';
import { reconnect } from '../../src/core/reconnect.js';

beforeEach(() => void jest.useFakeTimers({ now: 0 }));
afterEach(() => void jest.useRealTimers());

/** An attempt that fails with each of the codes in turn, and then succeeds. */
function failing(...codes: string[]) {
  const times: number[] = [];
  const attempt = async () => {
    const code = codes[times.push(Date.now()) - 1];
    if (code) throw new SystemError(code, `failed with ${code}`);
    return 'connection';
  };
  return { times, attempt };
}

test('it pauses before each attempt, for as long as the daemon is away', async () => {
  const { times, attempt } = failing('ECONNREFUSED', 'EPIPE', 'ECONNRESET', 'EAGAIN', 'ECANCELED');
  const made = reconnect(attempt, { pauseMs: 50 });
  await jest.runAllTimersAsync();
  expect(await made).toBe('connection');
  expect(times).toEqual([50, 100, 150, 200, 250, 300]);
});

test.each([
  [false, [20, 40, 540, 1040, 1540]],
  [true, [0, 20, 40, 540, 1040]],
])('it slows down after the given pauses, with atOnce = %s', async (atOnce, expected) => {
  const { times, attempt } = failing('EPIPE', 'EPIPE', 'EPIPE', 'EPIPE');
  void reconnect(attempt, { pauseMs: 20, slower: { afterPauses: 2, pauseMs: 500 }, atOnce });
  await jest.runAllTimersAsync();
  expect(times).toEqual(expected);
});

test('any other error ends it', async () => {
  const { times, attempt } = failing('ECONNREFUSED', 'EACCES');
  const refused = expect(reconnect(attempt, { pauseMs: 10 })).rejects.toMatchObject({ code: 'EACCES' });
  await jest.runAllTimersAsync();
  await refused;
  expect(times).toEqual([10, 20]);
});

test('the caller may judge the errors', async () => {
  const seen: unknown[] = [];
  const goesOn = (error: unknown, attempt: number) => seen.push([(error as SystemError).code, attempt]) < 2;
  const made = reconnect(failing('EACCES', 'EPIPE').attempt, { pauseMs: 10, goesOn });
  const refused = expect(made).rejects.toMatchObject({ code: 'EPIPE' });
  await jest.runAllTimersAsync();
  await refused;
  expect(seen).toEqual([
    ['EACCES', 0],
    ['EPIPE', 1],
  ]);
});

test('an abort ends a pause at once, and leaves no timer, listener or further attempt', async () => {
  const { times, attempt } = failing('EPIPE', 'EPIPE', 'EPIPE');
  const stop = new AbortController();
  const made = reconnect(attempt, { pauseMs: 100, signal: stop.signal });
  await jest.advanceTimersByTimeAsync(250);
  expect(getEventListeners(stop.signal, 'abort')).toHaveLength(1);
  stop.abort();
  expect(await made).toBeUndefined();
  expect(times).toEqual([100, 200]);
  expect(jest.getTimerCount()).toBe(0);
  expect(getEventListeners(stop.signal, 'abort')).toEqual([]);
});

test('nothing is tried after an earlier abort', async () => {
  const { times, attempt } = failing();
  const signal = AbortSignal.abort();
  expect(await reconnect(attempt, { pauseMs: 10, atOnce: true, signal })).toBeUndefined();
  expect(times).toEqual([]);
});

test.each([
  ['what it has made is returned', [], 'connection'],
  ['its error is of no interest', ['EACCES'], undefined],
])('an abort during an attempt: %s', async (_, codes, expected) => {
  const stop = new AbortController();
  const attempt = () =>
    failing(...codes)
      .attempt()
      .finally(() => stop.abort());
  expect(await reconnect(attempt, { pauseMs: 10, atOnce: true, signal: stop.signal })).toBe(expected);
  expect(jest.getTimerCount()).toBe(0);
});
