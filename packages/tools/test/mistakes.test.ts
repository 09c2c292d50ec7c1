// A command that the graph cannot follow says why, and where to look.
import { expect, test } from '@jest/globals';
import { ours } from '@pipeloom/testkit';
import { Studio } from './support/studio.js';

const studio = new Studio('ours');

test.each([
  ['pw-cli destory 5', 1, 'unknown command "destory" (did you mean "destroy"?): "help" lists the commands'],
  ['pw-cli info nobody', 1, "info: no object goes by 'nobody' (see list-objects)"],
  ['pw-cli switch-remote 7', 1, 'switch-remote: no connection has the number 7 (see list-remotes)'],
  ['wpctl set-default 0', 3, 'only a sink, a source or a camera can be a default, and 0 is a Core'],
  ['wpctl inspect 9999', 3, 'nothing has the id 9999 (see wpctl status)'],
  ['wpctl inspect mic', 3, "'mic' is neither a number from wpctl status nor a word such as @DEFAULT_SINK@"],
  ['wpctl get-volume 0', 3, 'object 0 has no volume: choose a sink, a source or an audio stream'],
  ['wpctl settings loudness', 3, "there is no setting 'loudness' (see wpctl settings)"],
  [
    'wpctl settings node.stream.restore-props 7',
    3,
    'node.stream.restore-props cannot be 7: its type is Boolean',
  ],
])('%s', async (line, expectedCode, message) => {
  const [name = '', ...args] = line.split(' ');
  const { code, stdout, stderr } = await studio.box.attempt(ours(name), args);
  expect([code, stdout, stderr]).toEqual([expectedCode, '', `${name}: ${message}\n`]);
});
