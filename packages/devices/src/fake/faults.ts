import type { Guard } from '@pipeloom/sys-native';

/** Fails in the way that a word names, if it names one. */
export function provoke(word: string, guard: Guard): void {
  const fault = new Error(`the fault "${word}" was asked for`);
  const raise = (): never => {
    throw fault;
  };
  if (word === 'throw') raise();
  if (word === 'throw-in-timer') guard.after(0, raise);
  if (word === 'throw-in-listener') process.nextTick(guard.wrap(raise));
  if (word === 'reject') guard.run(() => Promise.reject(fault));
}
