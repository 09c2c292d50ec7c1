// The same table of scenarios, with WirePlumber as the judge of the table.
import { afterAll, afterEach, beforeAll, describe, test } from '@jest/globals';
import { Sandbox, type StackChoice, startStack } from '@pipeloom/testkit';
import { SCENARIOS, STRICTER_SCENARIOS } from './linking-scenarios.js';
import { Studio } from './studio.js';

const STACKS: [string, StackChoice][] = [
  ["WirePlumber on PipeWire's daemon", { daemon: 'debian', sessionManager: 'debian' }],
  ["our session manager on PipeWire's daemon", { daemon: 'debian', sessionManager: 'ours' }],
  ['our session manager on our daemon', { daemon: 'ours', sessionManager: 'ours' }],
];

describe.each(STACKS)('%s', (_name, choice) => {
  let studio: Studio;

  beforeAll(async () => {
    const box = new Sandbox();
    await startStack(box, choice);
    studio = await Studio.open(box);
  });
  afterEach(() => studio.reset());
  afterAll(() => studio.close());

  const scenarios = { ...SCENARIOS, ...(choice.sessionManager === 'ours' && STRICTER_SCENARIOS) };
  test.each(Object.entries(scenarios))('%s', (_title, scenario) => scenario(studio));
});
