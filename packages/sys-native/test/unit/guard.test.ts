import { expect, jest, test } from '@jest/globals';
import { closeFd, createEventfd, Guard, Poll, signalEventfd } from '@pipeloom/sys-native';

const boom = () => {
  throw new Error('boom');
};

test.each([
  ['a listener', (guard) => guard.wrap(boom)()],
  ['an async listener', (guard) => guard.wrap(async () => boom())()],
  ['one of a set of listeners', (guard) => guard.wrapAll({ changed: boom, added: undefined }).changed()],
  ['a timer', (guard) => guard.after(0, boom)],
  ['a repeating timer', (guard) => guard.every(1, boom)],
  [
    'a descriptor handler',
    (guard) => {
      const fd = createEventfd();
      guard.onClose(() => closeFd(fd));
      guard.watch(fd, Poll.In, boom);
      signalEventfd(fd);
    },
  ],
])('a throw in %s closes the guard and goes to its owner', async (_, start) => {
  let guard;
  const error = await new Promise((failed) => start((guard = new Guard(failed))));
  expect([error.message, guard.isClosed]).toEqual(['boom', true]);
});

test('a closed guard calls nothing, and has stopped what it holds, the last first', () => {
  const [failed, listener, stopped] = [jest.fn(), jest.fn(), []];
  const guard = new Guard(failed);
  const wrapped = guard.wrap(listener);
  for (const name of ['first', 'second']) guard.onClose(() => stopped.push(name));
  guard.onClose(() => stopped.push('early'))();
  guard.fail('not an Error');
  guard.fail(new Error('again'));
  wrapped();
  guard.onClose(() => stopped.push('late'));
  expect(stopped).toEqual(['early', 'second', 'first', 'late']);
  expect(listener).not.toHaveBeenCalled();
  expect(failed.mock.calls.map(([error]) => error.message)).toEqual(['not an Error']);
});
