// Tables of filter coefficients, shared by all resamplers of a process that need the same one.
import { type Address, arena, Mapping } from '@pipeloom/sys-native';
import { impulseResponse, type LowPass } from './window.js';

export interface TableShape extends LowPass {
  /** Into how many parts the time between two input samples is divided. */
  readonly phases: number;
  /** Whether each coefficient is a cubic that spans its phase, and not a number for the start of it. */
  readonly interpolated: boolean;
}

export interface TableLease {
  readonly address: Address;
  /** Call it once. */
  release(): void;
}

/** Tables that nobody uses are kept up to this number, since short sounds come and go at the same rates. */
const MAX_IDLE = 4;

const tables = new Map<string, { readonly mapping: Mapping; users: number }>();

export function leaseTable(shape: TableShape): TableLease {
  const key = [shape.taps, shape.cutoff, shape.rejection, shape.phases, shape.interpolated].join();
  const table = tables.get(key) ?? { mapping: computeTable(shape), users: 0 };
  // The map stays in order of last use.
  tables.delete(key);
  tables.set(key, table);
  table.users++;
  return {
    address: table.mapping.address,
    release: () => {
      table.users--;
      dropIdleTables();
    },
  };
}

function dropIdleTables(): void {
  const idle = [...tables].filter(([, table]) => table.users === 0);
  for (const [key, table] of idle.slice(0, -MAX_IDLE)) {
    table.mapping.close();
    tables.delete(key);
  }
}

function computeTable(shape: TableShape): Mapping {
  const { taps, phases, interpolated } = shape;
  const terms = interpolated ? 4 : 1;
  const mapping = Mapping.allocate(4 * phases * terms * taps);
  const response = impulseResponse(shape);
  for (let phase = 0; phase < phases; phase++) {
    const row = (mapping.address >> 2) + phase * terms * taps;
    for (let tap = 0; tap < taps; tap++) {
      const weight = (x: number): number => response(tap - (taps / 2 - 1) - (phase + x) / phases);
      if (interpolated)
        fitCubic(weight).forEach((term, power) => (arena.f32[row + power * taps + tap] = term));
      else arena.f32[row + tap] = weight(0);
    }
  }
  return mapping;
}

/** The cubic through `f` at 0, 1/4, 3/4 and 1, lowest power first. Those points keep the error even. */
function fitCubic(f: (x: number) => number): number[] {
  const start = f(0);
  const [a, b, c] = [f(0.25) - start, f(0.75) - start, f(1) - start];
  return [start, 8 * a - (8 * b) / 3 + c, (40 * b - 56 * a - 16 * c) / 3, (32 * a - 32 * b + 16 * c) / 3];
}
