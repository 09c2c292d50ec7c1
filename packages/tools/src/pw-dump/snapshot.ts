// A stored graph: pw-dump's objects in MessagePack, in a map that names the format and its version.
import type { JsonValue } from '@pipeloom/spa';
import { Packr } from 'msgpackr';

const FORMAT = 'pipeloom-graph';
const VERSION = 1;

/** Without msgpackr's own extensions, so that any MessagePack library can read it. */
const packer = new Packr({ useRecords: false, variableMapSize: true, int64AsType: 'number' });

export function encodeSnapshot(objects: readonly JsonValue[]): Buffer {
  return packer.pack({ format: FORMAT, version: VERSION, objects });
}

/** The objects of a snapshot, or undefined for bytes that are none. Throws on a version that it cannot read. */
export function decodeSnapshot(bytes: Uint8Array): unknown {
  let snapshot: { format?: unknown; version?: unknown; objects?: unknown } | null;
  try {
    snapshot = packer.unpack(bytes) as typeof snapshot;
  } catch {
    return undefined;
  }
  if (snapshot?.format !== FORMAT) return undefined;
  if (snapshot.version !== VERSION) {
    throw new Error(
      `it is a snapshot of version ${String(snapshot.version)}, and this program reads version ${VERSION}`,
    );
  }
  return snapshot.objects;
}
