import { declareKey, declareUnread, type Dict, kind } from '@pipeloom/spa';
import { definePlugin, type Plugin } from '../plugin.js';
import type { TimerOptions } from './timer-clock.js';

export const TIMER: Plugin<TimerOptions> = definePlugin(new URL('timer.plugin.js', import.meta.url));

const FREEWHEEL = declareKey('object', 'node.freewheel', kind.boolean);
const FREEWHEEL_WAIT = declareKey('object', 'freewheel.wait', kind.integer(1));
const PATIENCE = declareKey('object', 'pipeloom.driver.patience-ms', kind.number(0, 2 ** 31 - 1));
const DEFAULT_FREEWHEEL_WAIT = 2;
const DEFAULT_PATIENCE_MS = 50;

declareUnread('object', "pipeloom's timers follow the monotonic clock and no other", {
  'clock.id': ['monotonic'],
  'clock.device': [],
  'clock.interface': [],
  'resync.ms': [],
});

export function timerOptionsOf(props: Dict): TimerOptions {
  return {
    freewheel: FREEWHEEL.read(props) ?? false,
    freewheelWait: FREEWHEEL_WAIT.read(props) ?? DEFAULT_FREEWHEEL_WAIT,
    patienceMs: PATIENCE.read(props) ?? DEFAULT_PATIENCE_MS,
  };
}
