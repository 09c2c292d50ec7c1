// Turns the buffer sizes that a client asks for into those that it gets, and into a quantum for the graph.
// The results are PipeWire's, since programs have been tuned to them.
import { UNSET } from '@pipeloom/pulse-protocol';
import type { Fraction } from '@pipeloom/spa';
import type { Tuning } from '../config/settings.js';
import { Limits } from '../limits.js';

/** In bytes, as on the wire. UNSET leaves the choice to the server. */
export interface BufferAttr {
  /** More than this overflows. */
  readonly maxlength: number;
  /** Playback: the fill that requests keep up. */
  readonly tlength: number;
  /** Playback: the fill at which it starts, at first and after an underrun. */
  readonly prebuf: number;
  /** Playback: the smallest request. */
  readonly minreq: number;
  /** Record: the size of a block. */
  readonly fragsize: number;
}

export interface BufferWish extends Partial<BufferAttr> {
  /** `tlength` is meant for the whole way to the speaker, and not for the server's buffer alone. */
  readonly adjustLatency: boolean;
  /** The client wants a request for each `minreq` that is played, as from a sound card. */
  readonly earlyRequests: boolean;
}

export interface Buffering extends BufferAttr {
  /** What to ask of the graph, in frames of the stream. */
  readonly quantum: number;
}

export interface BufferContext {
  readonly frameBytes: number;
  readonly rate: number;
  readonly tuning: Tuning;
  readonly quantumLimit: number;
}

const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);

/** All sums are done in frames, so that every size is a whole number of them. */
function frameMath({ frameBytes, rate }: BufferContext): {
  most: number;
  of: (time: Fraction) => number;
  asked: (bytes: number | undefined, round?: (frames: number) => number) => number | undefined;
} {
  const most = Math.floor(Limits.streamBytes / frameBytes);
  return {
    most,
    of: ({ num, denom }) => clamp(Math.ceil((num * rate) / denom), 1, most >> 2),
    asked: (bytes = UNSET, round = Math.floor) =>
      bytes === UNSET ? undefined : Math.min(round(bytes / frameBytes), most),
  };
}

export function playbackBuffering(wish: BufferWish, context: BufferContext): Buffering {
  const { frameBytes, rate, tuning, quantumLimit } = context;
  const { most, of, asked } = frameMath(context);
  const leastRequest = of(tuning.minRequest);
  const maxlength = Math.max(asked(wish.maxlength) ?? most, 3 * leastRequest);
  const usualLength = Math.ceil((tuning.defaultLength.num * rate) / tuning.defaultLength.denom);
  const wanted = clamp(asked(wish.tlength, Math.ceil) ?? usualLength, leastRequest, maxlength);
  const usualRequest = Math.min(of(tuning.defaultRequest), wanted >> 2);
  const minreq = clamp(asked(wish.minreq) ?? usualRequest, leastRequest, maxlength >> 1);

  // Two requests must fit beside what the graph takes in a cycle: one on its way and one to spare.
  const spare = wanted - 2 * minreq;
  const shared = wish.adjustLatency && !wish.earlyRequests;
  const quantum =
    wish.earlyRequests || spare <= 0 ? minreq : Math.min(quantumLimit, shared ? spare >> 1 : spare);
  const tlength = clamp(shared ? wanted - quantum : wanted, quantum + 2 * minreq, maxlength);
  const prebuf = Math.min(asked(wish.prebuf) ?? most, tlength + 1 - minreq);
  return {
    maxlength: maxlength * frameBytes,
    tlength: tlength * frameBytes,
    prebuf: prebuf * frameBytes,
    minreq: minreq * frameBytes,
    fragsize: 0,
    quantum: Math.max(quantum, of(tuning.minQuantum)),
  };
}

export function recordBuffering(wish: BufferWish, context: BufferContext): Buffering {
  const { frameBytes, tuning } = context;
  const { most, of, asked } = frameMath(context);
  const room = Math.max(asked(wish.maxlength) ?? most, 1);
  const wanted = asked(wish.fragsize || UNSET, Math.ceil) ?? of(tuning.defaultFragment);
  // Four blocks must fit, so that a client that is late by one loses nothing.
  const fragsize = Math.min(Math.max(Math.min(wanted, room), of(tuning.minFragment)), most >> 2);
  return {
    maxlength: Math.max(room, 4 * fragsize) * frameBytes,
    tlength: 0,
    prebuf: 0,
    minreq: 0,
    fragsize: fragsize * frameBytes,
    quantum: Math.max(fragsize, of(tuning.minQuantum)),
  };
}
