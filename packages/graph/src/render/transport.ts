import { type Address, arena } from '@pipeloom/sys-native';
import {
  ActivationRecord,
  Clock,
  Position,
  Segment,
  SyncBit,
  TransportCommand,
  TransportState,
} from '../layout/structs.js';
import { add64, exchange, load, store, subtract64 } from '../layout/words.js';
import type { Follower } from './follower.js';

const SYNC_BITS = SyncBit.PendingSync | SyncBit.PendingNewPosition;
/** The longest that slow-starting followers are waited for, in nanoseconds. */
const MAX_SYNC_TIMEOUT = 5_000_000_000n;

/** The shared timeline that JACK programs start, stop and move. A driver steps it before each cycle. */
export class Transport {
  /** The frames spent running, as 64 bits. */
  readonly #elapsed: Address;
  #framesToWait = 0;

  constructor(scratch: Address) {
    this.#elapsed = scratch;
  }

  step(record: Address, followers: readonly Follower[], quantum: number): void {
    const position = record + ActivationRecord.position;
    const segment = position + Position.segments;
    const state = position + Position.state;

    copyFromOwner(
      load(record + ActivationRecord.segmentOwners),
      followers,
      segment,
      Segment.bar,
      Segment.video,
    );
    copyFromOwner(
      load(record + ActivationRecord.segmentOwners + 4),
      followers,
      segment,
      Segment.video,
      Segment.SIZE,
    );

    const command = exchange(record + ActivationRecord.command, TransportCommand.None);
    const mover = find(followers, exchange(record + ActivationRecord.repositionOwner, 0));
    if (command === TransportCommand.Stop) store(state, TransportState.Stopped);
    if (command === TransportCommand.Start) store(state, TransportState.Starting);
    if (mover) this.#move(position, mover.target.record + ActivationRecord.reposition);

    if (mover !== undefined || command !== TransportCommand.None) {
      this.#requestSync(position, followers, mover !== undefined || command === TransportCommand.Start);
    } else if (load(state) === TransportState.Starting) {
      this.#framesToWait -= quantum;
      if (this.#framesToWait <= 0 || !followers.some(isSyncing)) store(state, TransportState.Running);
    }

    if (load(state) === TransportState.Running) add64(this.#elapsed, quantum);
    subtract64(position + Position.offset, position + Clock.position, this.#elapsed);
  }

  #move(position: Address, request: Address): void {
    const segment = position + Position.segments;
    copyRange(segment, request, 0, Segment.bar);
    if (load(request + Segment.bar) & 1) copyRange(segment, request, Segment.bar, Segment.video);
    if (load(request + Segment.video) & 1) copyRange(segment, request, Segment.video, Segment.SIZE);
    if (arena.i64[(segment + Segment.start) >> 3] === 0n) {
      subtract64(segment + Segment.start, position + Clock.position, position + Position.offset);
    }
    if (load(position + Position.state) === TransportState.Running) {
      store(position + Position.state, TransportState.Starting);
    }
  }

  /** Tells the followers that they must get ready, or no longer need to. */
  #requestSync(position: Address, followers: readonly Follower[], wanted: boolean): void {
    let timeout = MAX_SYNC_TIMEOUT;
    for (const { target, armed } of followers) {
      if (!armed) continue;
      const bits = target.record + ActivationRecord.syncBits;
      store(bits, wanted ? load(bits) | SYNC_BITS : load(bits) & ~SYNC_BITS);
      const asked = arena.i64[(target.record + ActivationRecord.syncTimeout) >> 3] ?? 0n;
      if (asked > 0n && asked < timeout) timeout = asked;
    }
    this.#framesToWait = Math.round((Number(timeout) / 1e9) * load(position + Clock.rateDenom));
  }
}

function isSyncing({ armed, target }: Follower): boolean {
  return armed && (load(target.record + ActivationRecord.syncBits) & SyncBit.PendingSync) !== 0;
}

/** Id 0 means nobody. */
function find(followers: readonly Follower[], nodeId: number): Follower | undefined {
  for (let index = 0; nodeId !== 0 && index < followers.length; index++) {
    if (followers[index]?.target.nodeId === nodeId) return followers[index];
  }
  return undefined;
}

function copyFromOwner(
  owner: number,
  followers: readonly Follower[],
  to: Address,
  start: number,
  end: number,
): void {
  const follower = find(followers, owner);
  if (follower) copyRange(to, follower.target.record + ActivationRecord.segment, start, end);
}

function copyRange(to: Address, from: Address, start: number, end: number): void {
  arena.u8.copyWithin(to + start, from + start, from + end);
}
