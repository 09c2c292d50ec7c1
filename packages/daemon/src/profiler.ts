import { ActivationRecord as Field, Clock, Position, Status } from '@pipeloom/graph';
import { Permission, Profiler as Spec } from '@pipeloom/protocol';
import {
  declareKey,
  type Dict,
  type Fraction,
  kind,
  type ObjectPod,
  ObjectType,
  pod,
  type Pod,
  ProfilerKey,
} from '@pipeloom/spa';
import { contain } from './contain.js';
import { Global } from './core/global.js';
import { NO_PROPS } from './core/props.js';
import type { Registry } from './core/registry.js';
import type { Resource } from './core/resource.js';
import { CLOCK } from './memory/activation.js';
import type { Node } from './nodes/node.js';
import type { Traits } from './nodes/traits.js';
import type { Group } from './schedule/groups.js';

const INTERVAL = declareKey('module.profiler.args', 'profile.interval.ms', kind.clamped(kind.integer(0)));

const KIND = { spec: Spec, permissions: Permission.Read, keys: [] };
const SAMPLE_MS = 20;
/** A cycle that is still open is looked at again, this many times. */
const PATIENCE = 10;

/** Reports timings. It samples the activation records while someone listens, so the data thread pays nothing. */
export class Profiler extends Global {
  readonly #running: () => readonly Group[];
  readonly #intervalMs: number;
  readonly #seen = new WeakMap<Node, { cycle: number; skipped: number }>();
  #timer: NodeJS.Timeout | undefined;

  constructor(registry: Registry, running: () => readonly Group[], args: Dict) {
    super(registry, KIND, NO_PROPS);
    this.#running = running;
    this.#intervalMs = Math.max(SAMPLE_MS, INTERVAL.read(args) ?? 0);
    this.publish();
  }

  protected attach(resource: Resource): void {
    this.#timer ??= setInterval(() => contain('profiling', () => this.#sample()), this.#intervalMs);
    resource.hooks.on('closed', () => {
      if (this.resources.size > 0) return;
      clearInterval(this.#timer);
      this.#timer = undefined;
    });
  }

  #sample(): void {
    const cycles = this.#running().flatMap(({ driver, members }) => {
      if (!driver || driver.isDestroyed) return [];
      const record = driver.activation.snapshot();
      const cycle = record.readInt32LE(CLOCK + Clock.cycle);
      const seen = this.#seen.get(driver) ?? { cycle: 0, skipped: 0 };
      this.#seen.set(driver, seen);
      const isOpen = record.readInt32LE(Field.status) !== Status.Finished;
      if (cycle === seen.cycle || (isOpen && ++seen.skipped < PATIENCE)) return [];
      this.#seen.set(driver, { cycle, skipped: 0 });
      return describeCycle(
        driver,
        record,
        members.filter((node) => node !== driver && !node.isDestroyed),
      );
    });
    if (cycles.length > 0) this.broadcast(Spec.events.profile, { pod: pod.struct(...cycles) });
  }
}

function describeCycle(driver: Node, record: Buffer, followers: readonly Node[]): ObjectPod {
  const int = (offset: number): Pod => pod.int(record.readInt32LE(offset));
  const long = (offset: number): Pod => pod.long(record.readBigInt64LE(offset));
  const loads = [0, 4, 8].map((offset) => pod.float(record.readFloatLE(Field.cpuLoad + offset)));
  const name = record
    .toString('utf8', CLOCK + Clock.name, CLOCK + Clock.name + Clock.NAME_SIZE)
    .split('\0')[0];
  const cycle = pod.object(ObjectType.Profiler, 0, {
    [ProfilerKey.info]: pod.struct(
      pod.long(record.readUInt32LE(CLOCK + Clock.cycle)),
      ...loads,
      int(Field.xrunCount),
    ),
    [ProfilerKey.clock]: pod.struct(
      ...[int(CLOCK + Clock.flags), int(CLOCK + Clock.id), pod.string(name), long(CLOCK + Clock.nsec)],
      pod.fraction(record.readUInt32LE(CLOCK + Clock.rateNum), record.readUInt32LE(CLOCK + Clock.rateDenom)),
      ...[Clock.position, Clock.duration, Clock.delay].map((offset) => long(CLOCK + offset)),
      ...[pod.double(record.readDoubleLE(CLOCK + Clock.rateDiff)), long(CLOCK + Clock.nextNsec)],
      ...[int(Field.position + Position.state), int(CLOCK + Clock.cycle), long(CLOCK + Clock.xrun)],
    ),
    [ProfilerKey.driverBlock]: describeNode(driver, record, driver.traits.latency),
  });
  const blocks = followers.map((node) => ({
    key: ProfilerKey.followerBlock,
    flags: 0,
    value: describeNode(node, node.activation.snapshot(), askedLatency(node.traits)),
  }));
  return { ...cycle, properties: [...cycle.properties, ...blocks] };
}

function describeNode({ id, name }: Node, record: Buffer, latency: Fraction | undefined): Pod {
  const times = [Field.prevSignalTime, Field.signalTime, Field.awakeTime, Field.finishTime];
  return pod.struct(
    ...[
      pod.int(id),
      pod.string(name.slice(0, 128)),
      ...times.map((offset) => pod.long(record.readBigInt64LE(offset))),
    ],
    pod.int(record.readInt32LE(Field.status)),
    pod.fraction(latency?.num ?? 0, latency?.denom ?? 0),
    pod.int(record.readInt32LE(Field.xrunCount)),
  );
}

/** In frames at the rate that the node wants. */
function askedLatency({ latency, forcedQuantum, forcedRate, rate }: Traits): Fraction {
  const num = forcedQuantum || (latency?.num ?? 0);
  const denom = forcedRate || rate || (latency?.denom ?? 0);
  return { num: latency ? Math.floor((num * denom) / latency.denom) : num, denom };
}
