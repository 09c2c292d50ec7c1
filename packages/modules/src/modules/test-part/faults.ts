import { kind, type ValueKind } from '@pipeloom/spa';

/** Where the module throws. */
export type Fault = 'listener' | 'timer' | 'descriptor' | 'promise' | 'plugin' | 'close';

export const FAULT: ValueKind<Fault> = kind.oneOf(
  'listener',
  'timer',
  'descriptor',
  'promise',
  'plugin',
  'close',
);
