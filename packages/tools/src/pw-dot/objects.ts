// The objects to draw, from a running daemon or from what pw-dump has stored.
import { GraphView } from '@pipeloom/client';
import { type Dict, dictOf } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import { connect } from '../cli/connect.js';
import { readWhole } from '../cli/files.js';
import { followAll } from '../describe/follow-all.js';
import { plainValue } from '../pw-dump/json.js';
import { describeObject } from '../pw-dump/objects.js';
import { decodeSnapshot } from '../pw-dump/snapshot.js';

export interface Drawable {
  readonly id: number;
  /** Such as `Node`. */
  readonly kind: string;
  /** The plain values of its info, under pw-dump's keys. */
  readonly info: Dict;
  readonly props: Dict;
}

function members(value: unknown): Partial<Record<string, unknown>> {
  return typeof value === 'object' && value !== null ? value : {};
}

function texts(value: unknown): Dict {
  const plain = Object.entries(members(value)).filter(([, member]) => typeof member !== 'object');
  return new Map(plain.map(([key, member]) => [key, String(member)]));
}

/** Nothing for an object that has no info. */
function fromDump(object: unknown): Drawable[] {
  const { id, type, info } = members(object);
  if (typeof id !== 'number' || typeof type !== 'string' || !info) return [];
  return [{ id, kind: type.replace(/.*:/, ''), info: texts(info), props: texts(members(info).props) }];
}

export async function liveObjects(remote: string | undefined): Promise<Drawable[]> {
  const view = await GraphView.open(await connect({ remote, manager: true }), followAll([]));
  return view.all().flatMap((object) =>
    // A dump sorts the properties, and rewrites those that look like numbers.
    fromDump(plainValue(describeObject(object))).map((drawable) => ({
      ...drawable,
      props: dictOf(object.info?.props),
    })),
  );
}

/** Reads pw-dump's JSON, or one of its snapshots. */
export async function storedObjects(path: string): Promise<Drawable[]> {
  const bytes = await readWhole(path);
  try {
    const objects: unknown = /^\s*\[/.test(bytes.toString('latin1', 0, 256))
      ? JSON.parse(bytes.toString())
      : decodeSnapshot(bytes);
    if (!Array.isArray(objects)) throw new Error('it holds neither the JSON nor a snapshot of pw-dump');
    return objects.flatMap(fromDump);
  } catch (error) {
    throw new Error(`cannot read a graph from "${path}": ${messageOf(error)}`, { cause: error });
  }
}
