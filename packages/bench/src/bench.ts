// `npm run bench`: runs the servers in turn under the same clients, and prints medians and ratios.
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import yargs from 'yargs';
import { drawChart } from './chart.js';
import { type Contestant, CONTESTANTS, withContestant } from './contestants.js';
import { kernels } from './kernels.js';
import { median } from './process-figures.js';
import {
  delayToMonitor,
  type Figures,
  idle,
  lateCycles,
  nativeStreams,
  pulseStreams,
  recovery,
  type Workload,
} from './workloads.js';

const flags = yargs(process.argv.slice(2))
  .usage('npm run bench -- [options] [PATTERN]\n\nPATTERN picks workloads by name.')
  .options({
    rounds: { type: 'number', default: 3, describe: 'Runs of each workload on each server' },
    'late-seconds': {
      type: 'number',
      default: 100,
      describe: 'The length of each round that counts late cycles',
    },
    servers: { type: 'string', default: CONTESTANTS.join(), describe: 'Those to run' },
    chart: { type: 'string', describe: 'Write CPU against stream count to this SVG file' },
  })
  .strictOptions()
  .parseSync();

const STREAM_COUNTS = [1, 16, 32, 60];
const NATIVE = CONTESTANTS.slice(0, 2);
const streamsAt20 = (count: number): string => `${count} Pulse stream${count > 1 ? 's' : ''}, 48 kHz, 20 ms`;
const WORKLOADS: readonly (readonly [name: string, run: Workload, servers?: readonly Contestant[]])[] = [
  ...STREAM_COUNTS.map((count) => [streamsAt20(count), pulseStreams(count, 48000, 20)] as const),
  ['32 Pulse streams, 44.1 kHz, 20 ms', pulseStreams(32, 44100, 20)],
  ['32 Pulse streams, 48 kHz, 200 ms', pulseStreams(32, 48000, 200)],
  // The references refuse more than 64 clients.
  ['256 Pulse streams, 48 kHz, 200 ms', pulseStreams(256, 48000, 200), ['pipeloom']],
  ['320 Pulse streams, 48 kHz, 200 ms', pulseStreams(320, 48000, 200), ['pipeloom']],
  ['16 libpipewire clients, 128 frames, daemon alone', nativeStreams(16, 128), NATIVE],
  ['Late cycles at 64 frames', lateCycles(flags.lateSeconds), NATIVE],
  ['From a Pulse write to the monitor, 20 ms', delayToMonitor],
  ['Idle', idle],
  ['The daemon is killed', recovery, ['pipeloom']],
  ['Kernels', kernels, NATIVE],
];

const short = (value: number | undefined): string =>
  value === undefined || !Number.isFinite(value) ? '' : String(Number(value.toPrecision(3)));
const wanted = new RegExp(String(flags._[0] ?? ''), 'i');
const cpuOf = new Map<string, number | undefined>();

console.log(
  `${cpus().length} × ${cpus()[0]?.model ?? ''}, Node ${process.version}, median of ${flags.rounds}\n`,
);
console.log(
  `| Workload | Figure | ${CONTESTANTS.join(' | ')} | Ratio to PipeWire |\n|---|---|---|---|---|---|`,
);
for (const [name, run, servers = CONTESTANTS] of WORKLOADS.filter(([title]) => wanted.test(title))) {
  const rounds = new Map(
    servers
      .filter((server) => flags.servers.includes(server))
      .map((server): [Contestant, Figures[]] => [server, []]),
  );
  for (let round = 0; round < flags.rounds; round++) {
    for (const [server, results] of rounds) results.push(await withContestant(server, run));
  }
  for (const figure of new Set([...rounds.values()].flatMap(([first = {}]) => Object.keys(first)))) {
    const medians = CONTESTANTS.map((server) =>
      median(rounds.get(server)?.flatMap((figures) => figures[figure] ?? []) ?? []),
    );
    const [mine = NaN, theirs = NaN] = medians;
    if (figure === 'cpu')
      CONTESTANTS.forEach((server, index) => cpuOf.set(`${server} ${name}`, medians[index]));
    console.log(
      `| ${name} | ${figure === 'cpu' ? 'CPU %' : figure} | ${medians.map(short).join(' | ')} | ${short(mine / theirs)} |`,
    );
  }
}

if (flags.chart) {
  const lineOf = (server: Contestant): [number, number][] =>
    STREAM_COUNTS.map((count) => [count, cpuOf.get(`${server} ${streamsAt20(count)}`) ?? 0]);
  writeFileSync(flags.chart, drawChart(new Map(CONTESTANTS.map((server) => [server, lineOf(server)]))));
}
