// What a node of `filter.graph` is, whatever its type.
import { controlPatch, type Ends, type FilterBuilder, type FilterPatch } from '@pipeloom/dsp';
import { kind, type ValueKind } from '@pipeloom/spa';
import type { Address } from '@pipeloom/sys-native';
import type { Shape } from '../../arguments/declare.js';

export interface Control {
  readonly name: string;
  readonly type: 'float' | 'integer' | 'boolean';
  readonly initial: number;
  readonly min: number;
  readonly max: number;
}

/** The buffers of one instance, by the index of each port. */
export interface Wiring {
  readonly builder: FilterBuilder;
  /** Undefined where nothing feeds the port. */
  readonly inputs: readonly (Address | undefined)[];
  /** Undefined where nothing reads it. */
  readonly outputs: readonly (Address | undefined)[];
  /** Those of the controls. */
  readonly values: readonly number[];
}

/** Gives the patches that bring a running instance to new values of its controls. */
export type Retune = (values: readonly number[]) => FilterPatch[];

export interface Filter {
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly controls: readonly Control[];
  /** The names of all ports, where a plugin numbers them in an order of its own. */
  readonly portOrder?: readonly string[];
  /** Adds one instance to a program. */
  build(wiring: Wiring): Retune | undefined;
}

/** Reads a node's `config`. A filter calls it once, with all the keys that it knows. */
export type ReadConfig = <Values>(shape: Shape<Values>) => Values;

export const ANY_NUMBER: ValueKind<number> = { ...kind.number(-Infinity, Infinity), expected: 'a number' };

export function floatControl(name: string, initial: number, min: number, max: number): Control {
  return { name, type: 'float', initial, min, max };
}

export const ONE_CHANNEL: Pick<Filter, 'inputs' | 'outputs'> = { inputs: ['In'], outputs: ['Out'] };

export function numbered(word: string): string[] {
  return Array.from({ length: 8 }, (_, index) => `${word} ${index + 1}`);
}

export function endsOf({ builder, inputs, outputs }: Wiring, port: number = 0): Ends {
  return { input: inputs[port] ?? builder.buffer(), output: outputs[port] ?? builder.buffer() };
}

/** Gives each control a float in the program's memory. */
export function bindControls({ builder, values }: Wiring): { addresses: Address[]; retune: Retune } {
  const addresses = values.map((value) => builder.control(value));
  return {
    addresses,
    retune: (next) => addresses.map((address, index) => controlPatch(address, next[index] ?? 0)),
  };
}
