import { expect, test } from '@jest/globals';
import { Hooks } from '@pipeloom/spa';
import { Owner } from '../../src/instance/owner.js';

function watched(): { owner: Owner; events: string[]; part: (name: string) => { close: () => void } } {
  const owner = new Owner('the module');
  const events: string[] = [];
  owner.listen({ failed: ({ message }) => events.push(message), closed: () => events.push('closed') });
  return { owner, events, part: (name) => ({ close: () => void events.push(name) }) };
}

test('a throw in a listener ends its owner once the emitter is done, and reaches no other listener', async () => {
  const { owner, events, part } = watched();
  const source = new Hooks<{ tick: [] }>();
  owner.own(part('first'));
  owner.own(part('second'));
  owner.follow(source, {
    tick() {
      throw new Error('thrown');
    },
  });
  source.on('tick', () => events.push('other'));
  expect([source.emit('tick'), source.emit('tick')]).toEqual([2, 1]);
  await owner.close();
  expect(events).toEqual(['thrown', 'other', 'other', 'second', 'first', 'closed']);
});

test('a part that cannot be closed keeps no other open', async () => {
  const { owner, events, part } = watched();
  owner.own(part('first'));
  owner.own({ close: () => Promise.reject(new Error('as the test wants')) });
  owner.own({
    close() {
      throw new Error('as the test wants');
    },
  });
  await owner.close();
  expect(events).toEqual(['first', 'closed']);
});

test.each([
  ['is unloaded', (owner: Owner) => void owner.close(), 'it was unloaded meanwhile'],
  ['fails', (owner: Owner) => owner.guard.fail(new Error('the cause')), 'the cause'],
])('a module that %s while it starts keeps nothing, and makes no more', async (_, end, reason) => {
  const { owner, events, part } = watched();
  const opening = owner.open(async () => {
    owner.own(part('early'));
    await Promise.resolve();
    owner.own(part('late'));
    events.push('went on');
  });
  end(owner);
  await expect(opening).rejects.toThrow(reason);
  expect(events.filter((event) => event !== reason).sort()).toEqual(['closed', 'early', 'late']);
});
