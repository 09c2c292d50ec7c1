import { type Dict, dictBool, dictFloat } from '@pipeloom/spa';
import { definePlugin, type Plugin } from '../plugin.js';
import type { TimerOptions } from './timer-clock.js';

export const TIMER: Plugin<TimerOptions> = definePlugin(new URL('timer.plugin.js', import.meta.url));

const DEFAULT_PATIENCE_MS = 50;

export function timerOptionsOf(props: Dict): TimerOptions {
  return {
    freewheel: dictBool(props, 'node.freewheel') ?? false,
    patienceMs: dictFloat(props, 'pipeloom.driver.patience-ms') ?? DEFAULT_PATIENCE_MS,
  };
}
