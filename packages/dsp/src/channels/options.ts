import { type Dict, dictBool, dictFloat } from '@pipeloom/spa';

/** The `channelmix.*` properties. */
export interface MixOptions {
  /** Pairs channels in order, whatever their positions. */
  readonly disable: boolean;
  /** Scales the matrix so that no output can clip. */
  readonly normalize: boolean;
  /** Whether a bass channel that the output lacks goes to the other speakers. */
  readonly mixLfe: boolean;
  /** How surround speakers that the input lacks are fed. */
  readonly upmix: 'none' | 'simple' | 'psd';
  /** In Hz. Above zero, a missing bass or centre channel is made from the others, up to this frequency. */
  readonly lfeCutoff: number;
  readonly centreCutoff: number;
  readonly minVolume: number;
  readonly maxVolume: number;
}

export function mixOptionsOf(props: Dict): MixOptions {
  const upmix = dictBool(props, 'channelmix.upmix') ?? true;
  const method = props.get('channelmix.upmix-method');
  const cutoff = (key: string): number => (upmix ? (dictFloat(props, key) ?? 0) : 0);
  return {
    disable: dictBool(props, 'channelmix.disable') ?? false,
    normalize: dictBool(props, 'channelmix.normalize') ?? false,
    mixLfe: dictBool(props, 'channelmix.mix-lfe') ?? true,
    upmix: upmix && (method === 'simple' || method === 'psd') ? method : 'none',
    lfeCutoff: cutoff('channelmix.lfe-cutoff'),
    centreCutoff: cutoff('channelmix.fc-cutoff'),
    minVolume: dictFloat(props, 'channelmix.min-volume') ?? 0,
    maxVolume: dictFloat(props, 'channelmix.max-volume') ?? 10,
  };
}
