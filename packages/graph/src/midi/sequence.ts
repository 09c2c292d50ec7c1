// Byte offsets in a Sequence POD, which is what a MIDI port's buffer holds.

export const Sequence = { size: 0, type: 4, unit: 8, controls: 16 } as const;
/** `size` and `type` are those of the value, which is padded to 8 bytes. */
export const Control = { offset: 0, kind: 4, size: 8, type: 12, body: 16 } as const;

export const SEQUENCE_TYPE = 16;
export const BYTES_TYPE = 9;
export const ControlKind = { Midi: 2, Ump: 4 } as const;
