// Keeps memory from being paged out. Pages are locked as they are touched, so locking makes a process no larger.
import { readFileSync } from 'node:fs';
import { logger } from '@pipeloom/context';
import { declareKey, type Dict, kind } from '@pipeloom/spa';
import { lockRange, Mapping, messageOf } from '@pipeloom/sys-native';
import { dataThread } from './data-thread.js';

const log = logger('pw.mem');
const ALLOW = declareKey('context', 'mem.allow-mlock', kind.boolean);
const WARN = declareKey('context', 'mem.warn-mlock', kind.boolean);
const ALL = declareKey('context', 'mem.mlock-all', kind.boolean);
const ADVICE = 'raise RLIMIT_MEMLOCK (ulimit -l)';

export function lockMemory(props: Dict): void {
  const all = ALL.read(props) ?? false;
  if (all || (ALLOW.read(props) ?? true)) lockAudioMemory(WARN.read(props) ? 'warn' : 'debug');
  if (all) lockProgram();
}

function lockAudioMemory(level: 'warn' | 'debug'): void {
  let told = false;
  Mapping.lockFromNowOn((size) => {
    if (!told) log[level](`cannot lock ${size} bytes of audio memory, so it may be paged out: ${ADVICE}`);
    told = true;
  });
}

/**
 * Locks the program, its libraries and the C heap. mlockall would take in the JavaScript heaps too, and V8 aborts
 * when it cannot discard a page. Nor can a limit that is reached this way make an allocation fail.
 */
function lockProgram(): void {
  const lock = (): void => {
    try {
      // The largest come first, so that a small limit is left for the audio memory.
      for (const { start, size } of programRanges().sort((a, b) => Number(b.size - a.size)))
        lockRange(start, size);
    } catch (error) {
      stop();
      log.warn(`mem.mlock-all has no effect on the program itself: ${messageOf(error)}; ${ADVICE}`);
    }
  };
  // Libraries are loaded when the first node needs them.
  const stop = dataThread.on('created', lock);
  lock();
}

function programRanges(): { start: bigint; size: bigint }[] {
  const rows = /^(\w+)-(\w+) r\S+ \S+ \S+ \S+ +(?:\[heap\]|\/(?!memfd:|dev\/))/gm;
  return [...readFileSync('/proc/self/maps', 'latin1').matchAll(rows)].map(([, from = '', to = '']) => {
    const start = BigInt(`0x${from}`);
    return { start, size: BigInt(`0x${to}`) - start };
  });
}
