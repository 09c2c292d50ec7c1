// The levels of a line, for its Route param and for its node.
import { channelId, dictOf, Iec958Codec, pod, PropertyFlag, PropKey } from '@pipeloom/spa';
import type { RouteInUse } from '../../seam/device.js';
import type { Mapping } from '../layout/layout.js';
import { isDigitalPcm } from '../pcm/digital.js';
import type { Screen } from './eld.js';
import { awaitsLevels, levelsOf, type Line } from './level/line.js';

/** Pulse's volumes have so many steps up to 100 %. */
const FINE_STEPS = 65_536;

export function isDigital({ captures, path }: Mapping): boolean {
  return !captures && isDigitalPcm(path);
}

export function routeInUse(line: Line, index: number, screen: Screen | undefined): RouteInUse {
  const { mapping, settings, controls, fader, save } = line;
  const { gains, isMuted } = levelsOf(line);
  const soft = fader?.soft ?? gains.map(() => 0);
  const [first] = controls.chain.links;
  const [hasVolume, hasMute] = [first !== undefined, controls.switches.length > 0];
  const flag = (isHardware: boolean): number => (isHardware ? PropertyFlag.Hardware : 0);
  const steps = first && !first.scale.hasDecibels ? first.limit - first.volume.min + 1 : FINE_STEPS;
  const codecs = (ids: readonly number[] | undefined): pod.Values => ({
    [PropKey.iec958Codecs]: ids && isDigital(mapping) ? pod.ids(ids) : undefined,
  });
  const detected = screen?.codecs.length ? screen.codecs.map((name) => Iec958Codec[name]) : [Iec958Codec.PCM];
  return {
    index,
    save,
    awaitsLevels: awaitsLevels(line),
    info: dictOf({ 'route.hw-mute': hasMute, 'route.hw-volume': hasVolume }),
    levels: {
      [PropKey.mute]: pod.flagged(flag(hasMute), pod.bool(isMuted)),
      [PropKey.channelVolumes]: pod.flagged(flag(hasVolume), pod.floats(gains)),
      [PropKey.volumeBase]: pod.float(1 / controls.chain.top),
      [PropKey.volumeStep]: pod.float(1 / steps),
      [PropKey.channelMap]: pod.ids(mapping.positions.map(channelId)),
      [PropKey.softMute]: pod.bool(soft.every((gain) => gain === 0)),
      [PropKey.softVolumes]: pod.floats(soft),
      [PropKey.latencyOffsetNsec]: pod.long(settings.latencyOffset ?? 0),
      ...codecs(settings.codecs),
    },
    // The node has the screen's codecs as a property, which a rule can overrule.
    shown: codecs(settings.codecs ?? detected),
  };
}
