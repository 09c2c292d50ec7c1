// What has happened on a mock card. Times are seconds of the monotonic clock.
import { FORMAT_NUMBERS } from '../../src/alsa/report/facts.js';
import type { ControlKey } from './model.js';

interface Stamp {
  readonly time: number;
  /** 0 for the test itself. */
  readonly pid: number;
}

interface OfPcm extends Stamp {
  readonly device: number;
  readonly captures: boolean;
}

/** Also one that changed nothing. */
export interface Write extends Stamp {
  readonly kind: 'write';
  readonly control: ControlKey;
  readonly values: readonly number[];
}

export interface Prepare extends OfPcm {
  readonly kind: 'prepare';
  readonly format: string;
  readonly rate: number;
  readonly channels: number;
  readonly period: number;
  readonly buffer: number;
}

/** Up to 256 frames that were heard or captured, the first at `time` and the last at `end`. */
export interface Block extends OfPcm {
  readonly kind: 'block';
  readonly end: number;
  /** For each channel. Full scale is 1. */
  readonly peaks: readonly number[];
}

export interface Step extends OfPcm {
  readonly kind: 'open' | 'start' | 'drop' | 'drain' | 'xrun' | 'suspend' | 'close';
}

export type TraceEvent = Write | Prepare | Block | Step;

export function now(): number {
  return Number(process.hrtime.bigint()) / 1e9;
}

/** @param controls by their ids, less one */
export function parseEvent(line: string, controls: readonly ControlKey[]): TraceEvent {
  const [nanoseconds, pid, kind, ...fields] = line.split('\t');
  const stamp = { time: Number(nanoseconds) / 1e9, pid: Number(pid) };
  const number = (at: number) => Number(fields[at]);
  const numbers = (at: number) => (fields[at] ? fields[at].split(' ').map(Number) : []);
  if (kind === 'write')
    return { ...stamp, kind, control: String(controls[number(0) - 1]), values: numbers(1) };
  const ofPcm = { ...stamp, device: number(0), captures: number(1) === 1 };
  if (kind === 'block')
    return { ...ofPcm, kind, end: number(2) / 1e9, peaks: numbers(3).map((peak) => peak / 2 ** 31) };
  if (kind !== 'prepare') return { ...ofPcm, kind: kind as Step['kind'] };
  const format = String(Object.keys(FORMAT_NUMBERS).find((name) => FORMAT_NUMBERS[name] === number(2)));
  return {
    ...ofPcm,
    kind,
    format,
    rate: number(3),
    channels: number(4),
    period: number(5),
    buffer: number(6),
  };
}
