import { type Dict, dictBool, dictFloat } from '@pipeloom/spa';
import type { TimerOptions } from '../render/timer-clock.js';

const DEFAULT_PATIENCE_MS = 50;

export function timerOptionsOf(props: Dict): TimerOptions {
  return {
    freewheel: dictBool(props, 'node.freewheel') ?? false,
    patienceMs: dictFloat(props, 'pipeloom.driver.patience-ms') ?? DEFAULT_PATIENCE_MS,
  };
}
