// Starts the slowest files first, so that the workers finish together. Unit tests are short, and fill the end.
import Sequencer from '@jest/test-sequencer';

/** Jest goes by the times of the last run, and without one by size. These take far longer than their size says. */
const SLOW =
  /\/(linking|like-pipewire|never-louder|card-levels|two-clocks|control|scheduling|programs|same-output|crashes|up-and-run)\.test\.ts$/;

function rank({ path, duration, context }) {
  if (context.config.displayName?.name === 'unit') return 2;
  return duration === undefined && SLOW.test(path) ? 0 : 1;
}

export default class extends Sequencer {
  sort(tests) {
    return super.sort(tests).sort((one, other) => rank(one) - rank(other));
  }
}
