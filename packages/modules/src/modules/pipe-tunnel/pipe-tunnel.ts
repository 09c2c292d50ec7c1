// Raw samples to or from a FIFO.
import { closeSync, constants, openSync, readSync, rmSync, statSync, writeSync } from 'node:fs';
import { basename } from 'node:path';
import { Direction } from '@pipeloom/graph';
import { type Dict, dictOf } from '@pipeloom/spa';
import { codeOf, makeFifo, Poll, SystemError } from '@pipeloom/sys-native';
import { wireFormatOf } from '../../arguments/formats.js';
import type { ModuleInstance } from '../../instance/instance.js';
import { TunnelEnd } from '../../tunnels/tunnel-end.js';

const MODES = {
  playback: [Direction.Output, undefined],
  source: [Direction.Output, 'Audio/Source'],
  capture: [Direction.Input, undefined],
  sink: [Direction.Input, 'Audio/Sink'],
} as const;

const BUFFER_SECONDS = 0.5;
const PREBUFFER_SECONDS = 0.06;
/** A write of at most this much to a pipe is all or nothing, so no frame is ever cut. */
const ATOMIC_BYTES = 4096;

interface PipeOptions {
  readonly mode: 'playback' | 'source' | 'capture' | 'sink';
  readonly path: string | undefined;
  readonly common: Dict;
  readonly stream: Dict;
}

interface PipePlan {
  readonly direction: Direction;
  readonly path: string;
  readonly props: Dict;
}

export function planPipeTunnel(options: PipeOptions): PipePlan {
  const [direction, mediaClass] = MODES[options.mode];
  const path = options.path ?? `/tmp/fifo_${direction === Direction.Input ? 'output' : 'input'}`;
  hasFifo(path);
  // A device of its own keeps time with a timer, unless it is linked to a better clock.
  const clock = mediaClass && {
    'node.driver': true,
    'priority.driver': 1,
    'clock.name': 'clock.system.monotonic',
  };
  const usual = { 'node.name': basename(path), 'media.class': mediaClass, 'pipe.filename': path };
  const props = dictOf(usual, clock, options.common, options.stream);
  wireFormatOf(props);
  return { direction, path, props };
}

export function startPipeTunnel(module: ModuleInstance, { direction, path, props }: PipePlan): void {
  module.requireOpen();
  const fd = openFifo(module, path);
  const end = new TunnelEnd(module, direction, props, BUFFER_SECONDS);
  if (direction === Direction.Input) writeFifo(module, end, fd);
  else readFifo(module, end, fd);
}

/** Throws if something else is there. */
function hasFifo(path: string): boolean {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFIFO()) throw new SystemError('EINVAL', `${path} exists and is not a FIFO`);
  return existing !== undefined;
}

function openFifo(module: ModuleInstance, path: string): number {
  if (!hasFifo(path)) {
    makeFifo(path);
    module.own({ close: () => rmSync(path, { force: true }) });
  }
  // With both ends open here, it stays usable while the other program comes and goes.
  const fd = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  module.own({ close: () => closeSync(fd) });
  return fd;
}

function unlessBlocked(transfer: () => number): number {
  try {
    return transfer();
  } catch (error) {
    if (codeOf(error) === 'EAGAIN') return 0;
    throw error;
  }
}

function writeFifo(module: ModuleInstance, end: TunnelEnd, fd: number): void {
  const { ring, node } = end;
  const most = ATOMIC_BYTES - (ATOMIC_BYTES % ring.frameSize);
  const empty = (): void => {
    for (let written = 1; ring.filled > 0 && written > 0; ring.readPosition += written) {
      written = unlessBlocked(() => writeSync(fd, ring.span(ring.readPosition, Math.min(ring.filled, most))));
    }
    end.followDrift();
    if (ring.filled < ring.size / 2) return;
    // Nobody is reading, and the next reader has no use for old sound.
    ring.readPosition = ring.writePosition;
    end.drift.restart();
  };
  module.follow(node.ringEvents, { process: empty });
}

function readFifo(module: ModuleInstance, end: TunnelEnd, fd: number): void {
  const { ring, node } = end;
  const fill = (): void => {
    for (let read = 1; ring.free > 0 && read > 0; ring.writePosition += read) {
      read = unlessBlocked(() => readSync(fd, ring.span(ring.writePosition, ring.free)));
    }
    watcher.setEvents(ring.free > 0 ? Poll.In : 0);
  };
  let cancelLull: (() => void) | undefined;
  const watcher = module.guard.watch(fd, Poll.In, () => {
    fill();
    // A clip that is shorter than the prebuffer must not wait for the next.
    cancelLull?.();
    cancelLull = module.guard.after(2000 * PREBUFFER_SECONDS, () => ring.filled > 0 && node.trigger());
  });
  node.setPrebuffer(end.bytesIn(PREBUFFER_SECONDS));
  module.follow(node.ringEvents, {
    process() {
      fill();
      end.followDrift();
    },
  });
}
