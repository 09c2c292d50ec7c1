// The node properties of an adapter that can also be changed while it runs, in the `params` of its Props.
import {
  DITHER_METHOD,
  DITHER_METHODS,
  DITHER_NOISE,
  MIX_KEYS,
  RESAMPLE_QUALITY,
  UPMIX_METHODS,
} from '@pipeloom/dsp';
import { declareKey, declareUnread, type Dict, type Key, kind, pod, type ScalarPod } from '@pipeloom/spa';

export const MONITOR_VOLUMES: Key<boolean> = declareKey('object', 'monitor.channel-volumes', kind.boolean);
export const LOCK_VOLUMES: Key<boolean> = declareKey('object', 'channelmix.lock-volumes', kind.boolean);
export const RESAMPLE_DISABLE: Key<boolean> = declareKey('object', 'resample.disable', kind.boolean);

declareUnread('object', 'record the node with pw-record instead', { 'debug.wav-path': [''] });
declareUnread('object', 'filter graphs run only in libpipewire-module-filter-chain', {
  'audioconvert.filter-graph': [''],
  'audioconvert.filter-graph.*': [''],
  'audioconvert.filter-graph.disable': 'always',
});

export interface Setting {
  readonly name: string;
  readonly description: string;
  readonly accepts: (text: string) => boolean;
  /** What the properties give, or else the default. */
  readonly valueIn: (props: Dict) => ScalarPod;
  /** The values of a setting that takes words. */
  readonly words?: readonly string[] | undefined;
}

function setting<Value>(
  key: Key<Value>,
  toPod: (value: NoInfer<Value>) => ScalarPod,
  fallback: NoInfer<Value>,
  description: string,
  words?: readonly string[],
): Setting {
  const accepts = (text: string): boolean => {
    try {
      return key.check(new Map([[key.name, text]])) !== undefined;
    } catch {
      return false;
    }
  };
  return {
    name: key.name,
    description,
    accepts,
    valueIn: (props) => toPod(key.read(props) ?? fallback),
    words,
  };
}

export const SETTINGS: readonly Setting[] = [
  setting(MONITOR_VOLUMES, pod.bool, false, 'The monitor follows the channel volumes'),
  setting(MIX_KEYS.disable, pod.bool, false, 'Pass channels on by number'),
  setting(MIX_KEYS.minVolume, pod.float, 0, 'The lowest volume that is applied'),
  setting(MIX_KEYS.maxVolume, pod.float, 10, 'The highest volume that is applied'),
  setting(MIX_KEYS.normalize, pod.bool, false, 'Scale a down-mix so that it cannot clip'),
  setting(MIX_KEYS.mixLfe, pod.bool, true, 'Keep the LFE channel in a down-mix'),
  setting(MIX_KEYS.upmix, pod.bool, true, 'Fill channels that the source lacks'),
  setting(MIX_KEYS.lfeCutoff, pod.float, 0, 'Above 0, make an LFE channel'),
  setting(MIX_KEYS.centreCutoff, pod.float, 0, 'Above 0, make a centre channel'),
  setting(MIX_KEYS.upmixMethod, pod.string, 'none', 'How surround channels are filled', UPMIX_METHODS),
  setting(RESAMPLE_QUALITY, pod.int, 4, 'Quality of the resampler, 0 to 14'),
  setting(RESAMPLE_DISABLE, pod.bool, false, 'Fail rather than resample'),
  setting(DITHER_NOISE, pod.int, 0, 'Bits of noise in integer output, 0 to 16'),
  setting(DITHER_METHOD, pod.string, 'none', 'Dither for 8 and 16 bits', DITHER_METHODS),
  setting(LOCK_VOLUMES, pod.bool, false, 'Refuse changes of volume and mute'),
];

/** Those that a converter is built from. A new converter starts with an empty resampler, which can be heard. */
export function conversionSettings(settings: Dict): [string, string][] {
  const others = [MONITOR_VOLUMES.name, LOCK_VOLUMES.name, RESAMPLE_DISABLE.name];
  return [...settings].filter(([name]) => !others.includes(name));
}
