// `npm run soak`: makes and ends streams and modules beside one bit-exact stream, and watches for leaks.
import { setTimeout as delay } from 'node:timers/promises';
import { childrenOf, compileProbe, Desk, startUp } from '@pipeloom/testkit';
import yargs from 'yargs';
import { EndlessNoise } from './endless-noise.js';
import { descriptors, mappings, median, pssMegabytes } from './process-figures.js';

const { rounds } = yargs(process.argv.slice(2))
  .usage('npm run soak -- [options]')
  .options({ rounds: { type: 'number', default: 20, describe: 'Each has 500 streams and 50 modules' } })
  .strict()
  .parseSync();

const MODULES = [
  'module-null-sink sink_name=extra',
  'module-loopback source=churn.monitor sink=other',
  'module-remap-sink master=churn',
  'module-remap-source master=churn.monitor',
  'module-combine-sink sinks=churn,other',
];
/** What is watched, and by how much the end may be above the middle. Heaps and their mappings breathe. */
const FIGURES: readonly (readonly [name: string, read: (pid: number) => number, slack: number])[] = [
  ['MB', (pid) => Math.round(pssMegabytes([pid])), 15],
  ['mappings', mappings, 0],
  ['descriptors', descriptors, 0],
];

async function churnModules(desk: Desk): Promise<void> {
  for (const module of Array<string[]>(10).fill(MODULES).flat())
    await desk.pactl('unload-module', await desk.pactl('load-module', ...module.split(' ')));
}

const desk = new Desk();
try {
  const services = childrenOf((await startUp(desk)).pid);
  for (const name of ['steady', 'churn', 'other']) await desk.sink(name);
  const steady = await EndlessNoise.start(desk, 'steady');
  const churn = await compileProbe(new URL('../probes/pulse-churn.c', import.meta.url), ['pulse']);
  const series = [...services].flatMap(([service, pid]) =>
    FIGURES.map(([name, read, slack]) => ({
      name: `${service} ${name}`,
      pid,
      read,
      slack,
      seen: [] as number[],
    })),
  );
  console.log(series.map(({ name }) => name).join(', '));
  for (let round = 1; round <= rounds; round++) {
    await Promise.all([desk.spawn(churn, ['500']).success(600_000), churnModules(desk)]);
    // Memory is released once the data thread has let go of it.
    await delay(1000);
    const figures = series.map(({ pid, read, seen }) => seen[seen.push(read(pid)) - 1]);
    console.log(
      `${500 * round} streams, ${50 * round} modules, ${steady.seconds.toFixed(0)} s exact: ${figures.join(' ')}`,
    );
  }

  const quarter = Math.ceil(rounds / 4);
  for (const { name, seen, slack } of series) {
    const [middle, end] = [median(seen.slice(quarter, 2 * quarter)), median(seen.slice(-quarter))];
    console.log(
      `${name}: ${middle} in the second quarter, ${end} in the last${end > middle + slack ? ': A LEAK' : ''}`,
    );
    if (end > middle + slack) process.exitCode = 1;
  }
  if (steady.seconds === 0) throw new Error('the steady stream never arrived');
} finally {
  await desk.close();
}
