// Latency is a sum of three parts: cycles (`quantum`), samples (`rate`) and nanoseconds (`ns`).
import { Direction, ObjectType, ParamId } from '../constants/graph.js';
import { LatencyKey, ProcessLatencyKey } from '../constants/keys.js';
import * as pod from '../pod/build.js';
import * as get from '../pod/get.js';
import type { ObjectPod, Pod } from '../pod/types.js';

/** The least and the most latency between a port and the devices on one side of it. */
export interface Latency {
  /** A `Direction`. Input is the way to the sinks, Output the way from the sources. */
  readonly direction: number;
  readonly minQuantum: number;
  readonly maxQuantum: number;
  readonly minRate: number;
  readonly maxRate: number;
  readonly minNs: number;
  readonly maxNs: number;
}

/** What a node adds between its inputs and its outputs. */
export interface ProcessLatency {
  readonly quantum: number;
  readonly rate: number;
  readonly ns: number;
}

export function zeroLatency(direction: number): Latency {
  return { direction, minQuantum: 0, maxQuantum: 0, minRate: 0, maxRate: 0, minNs: 0, maxNs: 0 };
}

export function latencyToPod(latency: Latency): ObjectPod {
  return pod.object(ObjectType.Latency, ParamId.Latency, {
    [LatencyKey.direction]: pod.id(latency.direction),
    [LatencyKey.minQuantum]: pod.float(latency.minQuantum),
    [LatencyKey.maxQuantum]: pod.float(latency.maxQuantum),
    [LatencyKey.minRate]: pod.int(latency.minRate),
    [LatencyKey.maxRate]: pod.int(latency.maxRate),
    [LatencyKey.minNs]: pod.long(latency.minNs),
    [LatencyKey.maxNs]: pod.long(latency.maxNs),
  });
}

/** Undefined for what is no Latency param. */
export function latencyFromPod(param: Pod | null | undefined): Latency | undefined {
  const direction = get.id(param, LatencyKey.direction);
  if (get.object(param)?.objectType !== ObjectType.Latency || direction === undefined) return undefined;
  const part = (name: keyof typeof LatencyKey): number => get.number(param, LatencyKey[name]) ?? 0;
  return {
    direction: direction & Direction.Output,
    minQuantum: part('minQuantum'),
    maxQuantum: part('maxQuantum'),
    minRate: part('minRate'),
    maxRate: part('maxRate'),
    minNs: part('minNs'),
    maxNs: part('maxNs'),
  };
}

/** The range that covers all latencies of one direction. It is zero where there are none. */
export function combineLatencies(direction: number, latencies: readonly Latency[]): Latency {
  const [first = zeroLatency(direction), ...rest] = latencies.filter(
    (latency) => latency.direction === direction,
  );
  return rest.reduce(
    (a, b) => ({
      direction,
      minQuantum: Math.min(a.minQuantum, b.minQuantum),
      maxQuantum: Math.max(a.maxQuantum, b.maxQuantum),
      minRate: Math.min(a.minRate, b.minRate),
      maxRate: Math.max(a.maxRate, b.maxRate),
      minNs: Math.min(a.minNs, b.minNs),
      maxNs: Math.max(a.maxNs, b.maxNs),
    }),
    first,
  );
}

export function addProcessLatency(latency: Latency, { quantum, rate, ns }: ProcessLatency): Latency {
  return {
    direction: latency.direction,
    minQuantum: latency.minQuantum + quantum,
    maxQuantum: latency.maxQuantum + quantum,
    minRate: latency.minRate + rate,
    maxRate: latency.maxRate + rate,
    minNs: latency.minNs + ns,
    maxNs: latency.maxNs + ns,
  };
}

export function processLatencyToPod({ quantum, rate, ns }: ProcessLatency): ObjectPod {
  return pod.object(ObjectType.ProcessLatency, ParamId.ProcessLatency, {
    [ProcessLatencyKey.quantum]: pod.float(quantum),
    [ProcessLatencyKey.rate]: pod.int(rate),
    [ProcessLatencyKey.ns]: pod.long(ns),
  });
}

/** Parts that are missing are zero. */
export function processLatencyFromPod(param: Pod | null | undefined): ProcessLatency {
  return {
    quantum: get.number(param, ProcessLatencyKey.quantum) ?? 0,
    rate: get.number(param, ProcessLatencyKey.rate) ?? 0,
    ns: get.number(param, ProcessLatencyKey.ns) ?? 0,
  };
}
