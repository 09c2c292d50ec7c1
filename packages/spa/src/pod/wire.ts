// What the encoder and the decoder share. A POD is a 32-bit body size, a 32-bit type, the body, and padding
// to 8 bytes, all little-endian.
import type { ChoicePod, Pod } from './types.js';

// prettier-ignore
export const PodTypeId: Readonly<Record<Pod['type'], number>> = {
  None: 1, Bool: 2, Id: 3, Int: 4, Long: 5, Float: 6, Double: 7, String: 8, Bytes: 9, Rectangle: 10,
  Fraction: 11, Bitmap: 12, Array: 13, Struct: 14, Object: 15, Sequence: 16, Pointer: 17, Fd: 18, Choice: 19,
};

/** The least size of each type's body. For scalars other than strings and bytes, it is the exact size. */
// prettier-ignore
export const MIN_BODY_SIZE: Readonly<Record<Pod['type'], number>> = {
  None: 0, Bool: 4, Id: 4, Int: 4, Long: 8, Float: 4, Double: 8, String: 1, Bytes: 0, Rectangle: 8,
  Fraction: 8, Bitmap: 0, Array: 8, Struct: 0, Object: 8, Sequence: 8, Pointer: 16, Fd: 8, Choice: 16,
};

/** In the order of their numbers. */
export const CHOICE_KINDS: readonly ChoicePod['choice'][] = ['None', 'Range', 'Step', 'Enum', 'Flags'];

export const HEADER_SIZE = 8;

export function padded(size: number): number {
  return Math.ceil(size / 8) * 8;
}
