// Each workload runs on a fresh server, and gives named figures.
import { setTimeout as delay } from 'node:timers/promises';
import { type Child, compileProbe, debian, ours, type Program, type Sandbox } from '@pipeloom/testkit';
import type { Running } from './contestants.js';
import { cpuSeconds, median, pssMegabytes, wakeupsByThread, wakeupsSince } from './process-figures.js';

export type Figures = Readonly<Record<string, number>>;
export type Workload = (server: Running) => Promise<Figures>;

/** Node compiles and tidies its heaps for some seconds after the start. The figures are of the time after that. */
const WARM_UP_MS = 12_000;
const MEASURE_MS = 5000;

function probe(name: string, library: 'pulse' | 'pipewire'): Promise<Program> {
  return compileProbe(new URL(`../probes/${name}.c`, import.meta.url), [library]);
}

/** The counters of a probe, which it prints after a line of input. */
async function counters(child: Child): Promise<number[]> {
  const start = child.stdout.length;
  child.stdin.write('\n');
  return (await child.waitFor('its counters', () => /= (.*)\n/.exec(child.stdout.slice(start))?.[1]))
    .split(' ')
    .map(Number);
}

/** Lets the clients run, and gives the CPU in % of one core and how much each of their counters has grown in all. */
async function observe(
  pids: readonly number[],
  clients: readonly Child[],
  ms: number,
): Promise<{ cpu: number; seconds: number; grown: number[] }> {
  const read = async (): Promise<number[]> =>
    (await Promise.all(clients.map(counters))).reduce((sum, row) =>
      sum.map((value, at) => value + (row[at] ?? 0)),
    );
  await delay(WARM_UP_MS);
  const [before, cpu, begin] = [await read(), cpuSeconds(pids), performance.now()];
  await delay(ms);
  const [after, used, seconds] = [await read(), cpuSeconds(pids) - cpu, (performance.now() - begin) / 1000];
  return { cpu: (100 * used) / seconds, seconds, grown: after.map((value, at) => value - (before[at] ?? 0)) };
}

export function pulseStreams(count: number, rate: number, milliseconds: number): Workload {
  return async ({ box, pids }) => {
    const load = box.spawn(await probe('pulse-load', 'pulse'), [count, rate, milliseconds].map(String));
    const granted = Number((await load.waitForOutput(/ready (\S+)\n/))[1]);
    const { cpu, seconds, grown } = await observe(pids, [load], MEASURE_MS);
    const [frames = 0, underflows = 0] = grown;
    return {
      cpu,
      'played %': (100 * frames) / (count * rate * seconds),
      underflows,
      'granted ms': granted,
      'PSS MB': pssMegabytes(pids),
    };
  };
}

async function nativeClients(box: Sandbox, count: number, quantum: number): Promise<Child[]> {
  const program = await probe('native-load', 'pipewire');
  const clients = Array.from({ length: count }, () => box.spawn(program, [String(quantum)]));
  await Promise.all(clients.map((client) => client.waitForOutput('ready')));
  return clients;
}

export function nativeStreams(count: number, quantum: number): Workload {
  return async ({ box, daemonPid }) => {
    const { cpu, seconds, grown } = await observe(
      [daemonPid],
      await nativeClients(box, count, quantum),
      MEASURE_MS,
    );
    return { cpu, 'played %': (100 * (grown[0] ?? 0) * quantum) / (count * 48000 * seconds) };
  };
}

export function lateCycles(seconds: number): Workload {
  return async ({ box, pids }) => {
    const clients = await nativeClients(box, 1, 64);
    const stop = new AbortController();
    const nuisance = (async () => {
      while (!stop.signal.aborted) {
        await box.run(debian('pactl'), ['list']);
        await box.run(debian('pw-dump'));
      }
    })();
    const { grown } = await observe(pids, clients, seconds * 1000).finally(() => stop.abort());
    await nuisance;
    const [cycles = 0, late = 0, stalls = 0, skipped = 0] = grown;
    return { cycles, late, 'runs of late ones': stalls, skipped };
  };
}

export const delayToMonitor: Workload = async ({ box }) => {
  const program = await probe('pulse-delay', 'pulse');
  const rows = async (...args: string[]): Promise<number[][]> =>
    (await box.run(program, args)).stdout
      .trim()
      .split('\n')
      .map((line) => line.split(' ').slice(1).map(Number));
  const [cold, clicks] = [await rows('cold'), await rows()];
  return {
    'delay ms': median(clicks.map(([ms = NaN]) => ms)),
    'position error ms': median(clicks.map(([, ms = NaN]) => Math.abs(ms))),
    'first click ms': cold[0]?.[0] ?? NaN,
  };
};

/** From a SIGKILL of the daemon until a Pulse client is asked for sound again. */
export const recovery: Workload = async ({ box, daemonPid }) => {
  const load = box.spawn(await probe('pulse-load', 'pulse'), ['1', '48000', '20']);
  await load.waitForOutput('ready');
  await delay(MEASURE_MS);
  const [frames = 0] = await counters(load);
  const begin = performance.now();
  process.kill(daemonPid, 'SIGKILL');
  // More than a whole buffer, so that a request that was under way does not count.
  while (((await counters(load))[0] ?? 0) < frames + 1500) await delay(5);
  return { 'gap s': (performance.now() - begin) / 1000 };
};

export const idle: Workload = async ({ name, box, pids, startSeconds }) => {
  await delay(2 * WARM_UP_MS);
  const before = wakeupsByThread(pids);
  await delay(MEASURE_MS);
  const figures = {
    'start s': startSeconds,
    'PSS MB': pssMegabytes(pids),
    'wake-ups in 5 s': wakeupsSince(before, pids),
  };
  if (name === 'PulseAudio') return figures;
  const times: number[] = [];
  while (times.length < 5) {
    const begin = performance.now();
    await box.run(name === 'pipeloom' ? ours('pw-dump') : debian('pw-dump'));
    times.push((performance.now() - begin) / 1000);
  }
  return { ...figures, 'pw-dump s': median(times) };
};
