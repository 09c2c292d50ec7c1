// A message is a header of four 32-bit words (object id; opcode and size; sequence number; number of
// descriptors), a POD, and perhaps a second POD: the footer.
import type { Pod } from '@pipeloom/spa';

export const HEADER_SIZE = 16;

export interface Message {
  /** The object of the connection that it is for. */
  readonly id: number;
  readonly opcode: number;
  /** Counts the sender's messages. */
  readonly seq: number;
  /** The arguments. Some messages that have none are empty. */
  readonly body: Pod | undefined;
  /** Borrowed: they close when the handler returns. Keep one with `duplicateFd`. */
  readonly fds: readonly number[];
}

/** The footer entry that carries a registry generation, in both directions. */
const GENERATION_OPCODE = 0;

export function generationFooter(generation: number): Pod {
  const entry: Pod = { type: 'Struct', fields: [{ type: 'Long', value: BigInt(generation) }] };
  return { type: 'Struct', fields: [{ type: 'Id', value: GENERATION_OPCODE }, entry] };
}

/** The registry generation in a footer, or 0. Entries of other kinds are skipped. */
export function generationOf(footer: Pod): number {
  const fields = footer.type === 'Struct' ? footer.fields : [];
  for (let index = 0; index < fields.length; index += 2) {
    const [opcode, entry] = [fields[index], fields[index + 1]];
    if (opcode?.type !== 'Id' || opcode.value !== GENERATION_OPCODE || entry?.type !== 'Struct') continue;
    if (entry.fields[0]?.type === 'Long') return Number(entry.fields[0].value);
  }
  return 0;
}
