// What a unit test may do.
import { afterAll, expect, test } from '@jest/globals';
import { debian, ours, referencePath, Sandbox, shell, startDaemon, startUp } from '@pipeloom/testkit';
import { startServer } from 'pipeloom';

const box = new Sandbox();
afterAll(() => box.close());

test.each([
  ['a file of the references', () => referencePath('usr/bin'), 'use usr/bin of the references'],
  ['a program of theirs', () => debian('pactl'), 'use usr/bin/pactl of the references'],
  ['a service', () => startDaemon(box, 'ours'), 'start a server'],
  ['pipeloom up', () => startUp(box), 'start a server'],
  ['pipeloom run', () => box.run(ours('pipeloom'), ['run', '--', 'true']), 'start a server'],
  ['a server from the API', () => startServer({ env: box.env }), 'start a server'],
])('it is refused %s', (_, act, deed) => {
  expect(act).toThrow(`a unit test must not ${deed}: move this one out of test/unit`);
});

test('it has a sandbox, with nothing of the references in it', async () => {
  const { stdout } = await box.run(shell('env; find . -type l'));
  expect(stdout).toContain(`HOME=${box.path('home')}\n`);
  expect(stdout).not.toMatch(/pipeloom\/references|^\.\//m);
});
