// The `channelmix.*` properties that shape the matrix and bound the volumes.
import { declareKey, declareUnread, type Dict, type Key, kind } from '@pipeloom/spa';

export const UPMIX_METHODS = ['none', 'simple', 'psd'] as const;
type UpmixMethod = (typeof UPMIX_METHODS)[number];

export interface MixOptions {
  /** Pairs channels in order, whatever their positions. */
  readonly disable: boolean;
  /** Scales the matrix so that no output can clip. */
  readonly normalize: boolean;
  /** Whether a bass channel that the output lacks goes to the other speakers. */
  readonly mixLfe: boolean;
  /** How surround speakers that the input lacks are fed. */
  readonly upmix: UpmixMethod;
  /** In Hz. Above zero, a missing bass or centre channel is made from the others. It is not filtered. */
  readonly lfeCutoff: number;
  readonly centreCutoff: number;
  readonly minVolume: number;
  readonly maxVolume: number;
}

const VOLUME = kind.clamped(kind.number(0, 1000));
const FREQUENCY = kind.clamped(kind.number(0, 100_000));

export const MIX_KEYS: {
  readonly [Name in 'disable' | 'normalize' | 'mixLfe' | 'upmix']: Key<boolean>;
} & { readonly [Name in 'lfeCutoff' | 'centreCutoff' | 'minVolume' | 'maxVolume']: Key<number> } & {
  readonly upmixMethod: Key<UpmixMethod>;
} = {
  disable: declareKey('object', 'channelmix.disable', kind.boolean),
  normalize: declareKey('object', 'channelmix.normalize', kind.boolean),
  mixLfe: declareKey('object', 'channelmix.mix-lfe', kind.boolean),
  upmix: declareKey('object', 'channelmix.upmix', kind.boolean),
  upmixMethod: declareKey('object', 'channelmix.upmix-method', kind.oneOf(...UPMIX_METHODS)),
  lfeCutoff: declareKey('object', 'channelmix.lfe-cutoff', FREQUENCY),
  centreCutoff: declareKey('object', 'channelmix.fc-cutoff', FREQUENCY),
  minVolume: declareKey('object', 'channelmix.min-volume', VOLUME),
  maxVolume: declareKey('object', 'channelmix.max-volume', VOLUME),
};

const ZERO = ['0'];
declareUnread(
  'object',
  'psd extracts no ambience; surround speakers get a copy of the front, as with simple',
  {
    'channelmix.upmix-method': ['none', 'simple'],
  },
);
declareUnread('object', 'no filter has this frequency, and a value above 0 only switches the channel on', {
  'channelmix.lfe-cutoff': ZERO,
  'channelmix.fc-cutoff': ZERO,
});
declareUnread('object', 'the up-mix only copies and scales channels', {
  'channelmix.rear-delay': ZERO,
  'channelmix.stereo-widen': ZERO,
  'channelmix.hilbert-taps': ZERO,
});

export function mixOptionsOf(props: Dict): MixOptions {
  const upmix = MIX_KEYS.upmix.read(props) ?? true;
  const cutoff = (key: Key<number>): number => (upmix ? (key.read(props) ?? 0) : 0);
  return {
    disable: MIX_KEYS.disable.read(props) ?? false,
    normalize: MIX_KEYS.normalize.read(props) ?? false,
    mixLfe: MIX_KEYS.mixLfe.read(props) ?? true,
    upmix: upmix ? (MIX_KEYS.upmixMethod.read(props) ?? 'none') : 'none',
    lfeCutoff: cutoff(MIX_KEYS.lfeCutoff),
    centreCutoff: cutoff(MIX_KEYS.centreCutoff),
    minVolume: MIX_KEYS.minVolume.read(props) ?? 0,
    maxVolume: MIX_KEYS.maxVolume.read(props) ?? 10,
  };
}
