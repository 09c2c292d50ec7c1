// A POD is PipeWire's self-describing value. Here it is a plain, immutable tree that shares no memory with
// the bytes it was read from.

export interface Rectangle {
  readonly width: number;
  readonly height: number;
}

export interface Fraction {
  readonly num: number;
  readonly denom: number;
}

/** A POD that holds no other. Only these can be items of an array or a choice. */
export type ScalarPod =
  | { readonly type: 'None' }
  | { readonly type: 'Bool'; readonly value: boolean }
  | { readonly type: 'Id'; readonly value: number }
  | { readonly type: 'Int'; readonly value: number }
  | { readonly type: 'Long'; readonly value: bigint }
  | { readonly type: 'Float'; readonly value: number }
  | { readonly type: 'Double'; readonly value: number }
  | { readonly type: 'String'; readonly value: string }
  | { readonly type: 'Bytes'; readonly value: Uint8Array }
  | { readonly type: 'Bitmap'; readonly value: Uint8Array }
  | { readonly type: 'Rectangle'; readonly value: Rectangle }
  | { readonly type: 'Fraction'; readonly value: Fraction }
  | { readonly type: 'Pointer'; readonly pointerType: number; readonly value: bigint }
  /** In a message, an index into its descriptors. */
  | { readonly type: 'Fd'; readonly value: number };

export interface ArrayPod {
  readonly type: 'Array';
  readonly itemType: ScalarPod['type'];
  readonly items: readonly ScalarPod[];
}

/** The first item is the default. Then come: Range min, max; Step min, max, step; Enum the alternatives. */
export interface ChoicePod {
  readonly type: 'Choice';
  readonly choice: 'None' | 'Range' | 'Step' | 'Enum' | 'Flags';
  readonly itemType: ScalarPod['type'];
  readonly items: readonly ScalarPod[];
}

export interface StructPod {
  readonly type: 'Struct';
  readonly fields: readonly Pod[];
}

export interface PodProperty {
  readonly key: number;
  readonly flags: number;
  readonly value: Pod;
}

/** A param, a command or an event. */
export interface ObjectPod {
  readonly type: 'Object';
  readonly objectType: number;
  readonly id: number;
  readonly properties: readonly PodProperty[];
}

export interface PodControl {
  /** In samples from the start of the cycle. */
  readonly offset: number;
  readonly controlType: number;
  readonly value: Pod;
}

export interface SequencePod {
  readonly type: 'Sequence';
  readonly unit: number;
  readonly controls: readonly PodControl[];
}

export type Pod = ScalarPod | ArrayPod | ChoicePod | StructPod | ObjectPod | SequencePod;
