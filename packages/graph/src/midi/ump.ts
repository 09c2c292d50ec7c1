// MIDI 1.0 messages to and from the Universal MIDI Packets that ports carry.
import { SystemError } from '@pipeloom/sys-native';

const MessageType = { System: 1, Midi1: 2, SysEx: 3, Midi2: 4 } as const;
const SysExPart = { Whole: 0, First: 1, Middle: 2, Last: 3 } as const;
const SYSEX_START = 0xf0;
const SYSEX_END = 0xf7;
const SYSEX_BYTES_PER_PACKET = 6;
/** A message that never ends is dropped past this. */
const MAX_SYSEX_SIZE = 2 ** 20;

/** The length of a message other than system exclusive, by its status byte. */
function lengthOf(status: number): number {
  if (status < 0xf0) return status >> 5 === 6 ? 2 : 3;
  return status === 0xf2 ? 3 : status === 0xf1 || status === 0xf3 ? 2 : 1;
}

/** A packet is one or two 32-bit words in the machine's byte order, each with its first byte on top. */
function packetOf(bytes: readonly number[], words: number): Uint8Array {
  const packet = Buffer.alloc(4 * words);
  packet.set(bytes);
  return packet.swap32();
}

export function midiToUmp(message: Uint8Array): Uint8Array[] {
  const status = message[0] ?? 0;
  const isSysEx = status === SYSEX_START;
  const data = message.subarray(1, isSysEx ? -1 : undefined);
  const whole = isSysEx
    ? message.at(-1) === SYSEX_END
    : status >= 0x80 && message.length === lengthOf(status);
  if (!whole || data.some((byte) => byte >= 0x80)) {
    throw new SystemError(
      'EINVAL',
      `${Buffer.from(message.subarray(0, 16)).toString('hex')} is not one MIDI message`,
    );
  }
  if (!isSysEx)
    return [packetOf([(status < 0xf0 ? MessageType.Midi1 : MessageType.System) << 4, ...message], 1)];

  const count = Math.max(1, Math.ceil(data.length / SYSEX_BYTES_PER_PACKET));
  return Array.from({ length: count }, (_, index) => {
    const bytes = data.subarray(index * SYSEX_BYTES_PER_PACKET, (index + 1) * SYSEX_BYTES_PER_PACKET);
    const inner = index === 0 ? SysExPart.First : index === count - 1 ? SysExPart.Last : SysExPart.Middle;
    return packetOf(
      [MessageType.SysEx << 4, ((count === 1 ? SysExPart.Whole : inner) << 4) | bytes.length, ...bytes],
      2,
    );
  });
}

/** Puts whole messages together from packets, or from the plain bytes that older programs send. */
export class MidiAssembler {
  #sysEx: number[] | undefined;

  fromUmp(packet: Uint8Array): Uint8Array | undefined {
    const bytes = Buffer.from(packet.subarray(0, packet.length & ~3)).swap32();
    const [head = 0, status = 0] = bytes;
    switch (head >> 4) {
      case MessageType.System:
      case MessageType.Midi1:
        return Uint8Array.from(bytes.subarray(1, 1 + lengthOf(status)));
      case MessageType.SysEx: {
        const part = status >> 4;
        const first = part === SysExPart.Whole || part === SysExPart.First ? [SYSEX_START] : [];
        const last = part === SysExPart.Whole || part === SysExPart.Last ? [SYSEX_END] : [];
        return this.#addSysEx([...first, ...bytes.subarray(2, 2 + (status & 15)), ...last]);
      }
      case MessageType.Midi2:
        return bytes.length < 8 ? undefined : downscale(bytes);
      default:
        return undefined;
    }
  }

  fromBytes(bytes: Uint8Array): Uint8Array | undefined {
    const status = bytes[0] ?? 0;
    return status === SYSEX_START || status === SYSEX_END || status < 0x80
      ? this.#addSysEx([...bytes])
      : bytes;
  }

  #addSysEx(bytes: readonly number[]): Uint8Array | undefined {
    if (bytes[0] === SYSEX_START) this.#sysEx = [];
    const message = this.#sysEx;
    message?.push(...bytes);
    const ended = bytes.at(-1) === SYSEX_END;
    if (ended || (message?.length ?? 0) > MAX_SYSEX_SIZE) this.#sysEx = undefined;
    return ended && message ? Uint8Array.from(message) : undefined;
  }
}

/** The MIDI 1.0 form of a MIDI 2.0 channel message, where it has one. */
function downscale(bytes: Buffer): Uint8Array | undefined {
  const [, status = 0, index = 0] = bytes;
  const value = bytes.readUInt32BE(4);
  switch (status >> 4) {
    case 0x9:
      // A velocity of 0 would end the note.
      return Uint8Array.of(status, index & 0x7f, Math.max(1, value >>> 25));
    case 0x8:
    case 0xa:
    case 0xb:
      return Uint8Array.of(status, index & 0x7f, value >>> 25);
    case 0xc:
      return Uint8Array.of(status, (value >>> 24) & 0x7f);
    case 0xd:
      return Uint8Array.of(status, value >>> 25);
    case 0xe:
      return Uint8Array.of(status, (value >>> 18) & 0x7f, value >>> 25);
    default:
      return undefined;
  }
}
