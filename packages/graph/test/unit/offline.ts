// Puts the process's renderer in the test's own thread, under a clock that only the test moves.
import { readdirSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { arena, closeFd, createEventfd, drainEventfd, Mapping, signalEventfd } from '@pipeloom/sys-native';
import { builtPath, definePlugin, type PluginUse, type Role } from '../../src/plugin.js';
import { type Report, THREAD_SCRATCH_SIZE } from '../../src/render/commands.js';
import type { PluginLoader } from '../../src/render/render-node.js';
import { Renderer } from '../../src/render/renderer.js';
import type { TimeSource } from '../../src/render/time-source.js';
import { dataThread } from '../../src/thread/data-thread.js';
import type { ChannelListener } from '../../src/thread/worker-channel.js';

type PluginFile = ReturnType<PluginLoader>;

const plugins = new Map<string, PluginFile>();
const sources = new URL('../../src/', import.meta.url);
for (const file of readdirSync(sources, { recursive: true, encoding: 'utf8' })) {
  if (!file.endsWith('.plugin.ts')) continue;
  const built = builtPath(new URL(file.replace(/ts$/, 'js'), sources));
  plugins.set(built, await import(`../../src/${file}`));
}

/** A plugin whose `create` is a function of the test. */
export function inlinePlugin<ToRender, FromRender, Kind extends Role = 'processor'>(
  create: (host: never) => object,
): PluginUse<ToRender, FromRender, Kind> {
  const path = `/inline/${plugins.size}`;
  plugins.set(path, { create } as PluginFile);
  return definePlugin<undefined, ToRender, FromRender, Kind>(pathToFileURL(path)).with(undefined);
}

/** Serves a plugin of another package from its source. */
export function addPlugin({ path }: { readonly path: string }, file: object): void {
  plugins.set(path, file as PluginFile);
}

/** In nanoseconds. It starts just short of where its low 32 bits wrap. */
let now = 2n ** 40n - 3_000_000n;
/** When each timer is to fire, by its descriptor. */
const alarms = new Map<number, bigint>();
const time: TimeSource = {
  storeTime: (address) => void (arena.i64[address >> 3] = now),
  createTimer: createEventfd,
  setTimer: (fd, address) =>
    void (address === 0 ? alarms.delete(fd) : alarms.set(fd, arena.i64[address >> 3])),
  closeTimer(fd) {
    alarms.delete(fd);
    closeFd(fd);
  },
};

const cycleFd = createEventfd();
const reports: Report[] = [];
const renderer = new Renderer({
  scratch: Mapping.allocate(THREAD_SCRATCH_SIZE).address,
  cycleFd,
  time,
  loader(path) {
    const plugin = plugins.get(path);
    if (!plugin) throw new Error(`there is no plugin at ${path}`);
    return plugin;
  },
  report: (report) => void reports.push(report),
});

let control: ChannelListener;
dataThread.start((listener) => {
  control = listener;
  return {
    post(batch) {
      renderer.apply(batch);
      queueMicrotask(deliver);
    },
    keepAlive() {},
  };
});

function deliver(): void {
  for (let report; (report = reports.shift());) control.report(report);
  if (drainEventfd(cycleFd) > 0) control.cycle();
}

export function currentTime(): bigint {
  return now;
}

/** Handles the descriptors that are ready, then lets both halves answer each other. Time stands still. */
export async function settle(): Promise<void> {
  do {
    await dataThread.sync();
    renderer.pass(0);
    deliver();
  } while (dataThread.busy);
}

/** Moves the clock to the next alarm, or so far past it, and fires it. False, with no move, if there is none up to `limit`. */
export async function fireNextAlarm(limit?: bigint, late = 0): Promise<boolean> {
  await settle();
  const [next] = [...alarms].sort(([, a], [, b]) => Number(a - b));
  if (!next || (limit !== undefined && next[1] > limit)) return false;
  const [fd, due] = next;
  if (due > now) now = due;
  skip(late);
  alarms.delete(fd);
  signalEventfd(fd);
  await settle();
  return true;
}

/** Lets time pass, with each alarm on time. */
export async function wait(nanoseconds: number): Promise<void> {
  const end = now + BigInt(nanoseconds);
  while (await fireNextAlarm(end));
  now = end;
}

/** Lets time pass while the renderer is held up. */
export function skip(nanoseconds: number): void {
  now += BigInt(nanoseconds);
}
