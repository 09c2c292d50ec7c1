import { expect, test } from '@jest/globals';
import { Hooks } from '@pipeloom/spa';

test('a listener that is removed during a call is not called, and one that is added waits for the next', () => {
  const hooks = new Hooks<{ ping: [] }>();
  const calls: string[] = [];
  hooks.once('ping', () => {
    calls.push('first');
    stop();
    hooks.on('ping', () => calls.push('added'));
  });
  const stop = hooks.on('ping', () => calls.push('removed'));
  hooks.on('ping', () => calls.push('last'));
  hooks.emit('ping');
  hooks.emit('ping');
  expect(calls).toEqual(['first', 'last', 'last', 'added']);
});
