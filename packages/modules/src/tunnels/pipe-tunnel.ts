// libpipewire-module-pipe-tunnel: raw samples to or from a FIFO.
import { closeSync, constants, openSync, readSync, rmSync, statSync, writeSync } from 'node:fs';
import { basename } from 'node:path';
import { Direction } from '@pipeloom/graph';
import { dictOf, jsonMember, type JsonObject } from '@pipeloom/spa';
import { codeOf, FdWatcher, makeFifo, Poll, SystemError } from '@pipeloom/sys-native';
import { choiceArgument, commonProps, propsArgument } from '../arguments.js';
import type { GraphModule } from '../graph-module.js';
import { TunnelEnd } from './tunnel-end.js';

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

export function startPipeTunnel(module: GraphModule, args: JsonObject): void {
  const [direction, mediaClass] =
    MODES[choiceArgument(args, 'tunnel.mode', ['playback', 'source', 'capture', 'sink'])];
  const path =
    jsonMember(args, 'pipe.filename')?.text ??
    `/tmp/fifo_${direction === Direction.Input ? 'output' : 'input'}`;
  const fd = openFifo(module, path);
  // A device of its own keeps time with a timer, unless it is linked to a better clock.
  const clock = mediaClass && {
    'node.driver': true,
    'priority.driver': 1,
    'clock.name': 'clock.system.monotonic',
  };
  const usual = { 'node.name': basename(path), 'media.class': mediaClass, 'pipe.filename': path };
  const end = new TunnelEnd(
    module,
    direction,
    dictOf(usual, clock, commonProps(args), propsArgument(args, 'stream.props')),
    BUFFER_SECONDS,
  );
  if (direction === Direction.Input) writeFifo(end, fd);
  else readFifo(module, end, fd);
}

function openFifo(module: GraphModule, path: string): number {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFIFO()) throw new SystemError('EINVAL', `${path} exists and is not a FIFO`);
  if (!existing) {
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

function writeFifo(end: TunnelEnd, fd: number): void {
  const { ring, node } = end;
  const most = ATOMIC_BYTES - (ATOMIC_BYTES % ring.frameSize);
  node.ringEvents.on('process', () => {
    for (let written = 1; ring.filled > 0 && written > 0; ring.readPosition += written) {
      written = unlessBlocked(() => writeSync(fd, ring.span(ring.readPosition, Math.min(ring.filled, most))));
    }
    end.followDrift();
    if (ring.filled < ring.size / 2) return;
    // Nobody is reading, and the next reader has no use for old sound.
    ring.readPosition = ring.writePosition;
    end.drift.restart();
  });
}

function readFifo(module: GraphModule, end: TunnelEnd, fd: number): void {
  const { ring, node } = end;
  const fill = (): void => {
    for (let read = 1; ring.free > 0 && read > 0; ring.writePosition += read) {
      read = unlessBlocked(() => readSync(fd, ring.span(ring.writePosition, ring.free)));
    }
    watcher.setEvents(ring.free > 0 ? Poll.In : 0);
  };
  // A clip that is shorter than the prebuffer must not wait for the next.
  const lull = setTimeout(() => ring.filled > 0 && node.trigger(), 2000 * PREBUFFER_SECONDS);
  const watcher: FdWatcher = module.own(
    new FdWatcher(fd, Poll.In, () => {
      fill();
      lull.refresh();
    }),
  );
  module.own({ close: () => clearTimeout(lull) });
  node.setPrebuffer(end.bytesIn(PREBUFFER_SECONDS));
  node.ringEvents.on('process', () => {
    fill();
    end.followDrift();
  });
}
