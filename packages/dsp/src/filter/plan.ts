// What crosses from the control thread to the data thread. All of it survives a structured clone.
import type { Address } from '@pipeloom/sys-native';

export interface FilterStep {
  readonly kernel: 'biquads' | 'mixer' | 'delay' | 'convolver' | 'ladspa';
  readonly state: Address;
}

/** A filter program: steps that read and write fixed buffers, in the order in which they run. */
export interface FilterPlan {
  readonly steps: readonly FilterStep[];
  /** The memory that holds past sound. */
  readonly echoes: readonly { readonly address: Address; readonly bytes: number }[];
}

/** New contents for some of a program's memory, to be written between two runs. */
export interface FilterPatch {
  readonly address: Address;
  readonly bytes: Uint8Array;
}
