// The keys of each kind of Object POD, with what each key holds.
import type { Pod } from '../pod/types.js';
import type { EnumName } from './names.js';

/** A POD type, an enumeration (an Id with names), an array of either, a nested object, or any POD. */
export type ValueKind =
  Pod['type'] | EnumName | `${'Int' | 'Float' | EnumName}[]` | 'Props' | 'Format' | 'Pod';

/** The printed name is given where it differs from the key's name here. */
export type KeyTable = Readonly<Record<string, readonly [key: number, kind: ValueKind, printed?: string]>>;

type Keys<Table extends KeyTable> = { readonly [Name in keyof Table]: Table[Name][0] };

function keysOf<Table extends KeyTable>(table: Table): Keys<Table> {
  return Object.fromEntries(Object.entries(table).map(([name, [key]]) => [name, key])) as Keys<Table>;
}

const PROP_INFO = {
  id: [1, 'PropKey'],
  name: [2, 'String'],
  type: [3, 'Pod'],
  labels: [4, 'Struct'],
  container: [5, 'Id'],
  params: [6, 'Bool'],
  description: [7, 'String'],
} as const;
export const PropInfoKey: Keys<typeof PROP_INFO> = keysOf(PROP_INFO);

const PROPS = {
  device: [0x101, 'String'],
  deviceName: [0x102, 'String'],
  deviceFd: [0x103, 'Fd'],
  card: [0x104, 'String'],
  cardName: [0x105, 'String'],
  minLatency: [0x106, 'Int'],
  maxLatency: [0x107, 'Int'],
  periods: [0x108, 'Int'],
  periodSize: [0x109, 'Int'],
  periodEvent: [0x10a, 'Bool'],
  live: [0x10b, 'Bool'],
  rate: [0x10c, 'Double'],
  quality: [0x10d, 'Int'],
  bluetoothAudioCodec: [0x10e, 'Id'],
  bluetoothOffloadActive: [0x10f, 'Bool'],
  waveType: [0x10001, 'Id'],
  frequency: [0x10002, 'Int'],
  volume: [0x10003, 'Float'],
  mute: [0x10004, 'Bool'],
  patternType: [0x10005, 'Id'],
  ditherType: [0x10006, 'Id'],
  truncate: [0x10007, 'Bool'],
  channelVolumes: [0x10008, 'Float[]'],
  volumeBase: [0x10009, 'Float'],
  volumeStep: [0x1000a, 'Float'],
  channelMap: [0x1000b, 'ChannelId[]'],
  monitorMute: [0x1000c, 'Bool'],
  monitorVolumes: [0x1000d, 'Float[]'],
  latencyOffsetNsec: [0x1000e, 'Long'],
  softMute: [0x1000f, 'Bool'],
  softVolumes: [0x10010, 'Float[]'],
  iec958Codecs: [0x10011, 'Iec958Codec[]'],
  volumeRampSamples: [0x10012, 'Int'],
  volumeRampStepSamples: [0x10013, 'Int'],
  volumeRampTime: [0x10014, 'Int'],
  volumeRampStepTime: [0x10015, 'Int'],
  volumeRampScale: [0x10016, 'Id'],
  brightness: [0x20001, 'Float'],
  contrast: [0x20002, 'Float'],
  saturation: [0x20003, 'Float'],
  hue: [0x20004, 'Int'],
  gamma: [0x20005, 'Int'],
  exposure: [0x20006, 'Int'],
  gain: [0x20007, 'Float'],
  sharpness: [0x20008, 'Float'],
  params: [0x80001, 'Struct'],
} as const;
export const PropKey: Keys<typeof PROPS> = keysOf(PROPS);

const FORMAT = {
  mediaType: [1, 'MediaType'],
  mediaSubtype: [2, 'MediaSubtype'],
  audioFormat: [0x10001, 'SampleFormatId', 'format'],
  audioFlags: [0x10002, 'AudioFlag', 'flags'],
  rate: [0x10003, 'Int'],
  channels: [0x10004, 'Int'],
  position: [0x10005, 'ChannelId[]'],
  iec958Codec: [0x10006, 'Iec958Codec'],
  bitorder: [0x10007, 'BitOrder'],
  interleave: [0x10008, 'Int'],
  bitrate: [0x10009, 'Int'],
  blockAlign: [0x1000a, 'Int'],
  aacStreamFormat: [0x1000b, 'AacStreamFormat', 'streamFormat'],
  wmaProfile: [0x1000c, 'WmaProfile', 'profile'],
  amrBandMode: [0x1000d, 'AmrBandMode', 'bandMode'],
  videoFormat: [0x20001, 'VideoFormatId', 'format'],
  modifier: [0x20002, 'Long'],
  size: [0x20003, 'Rectangle'],
  framerate: [0x20004, 'Fraction'],
  maxFramerate: [0x20005, 'Fraction'],
  views: [0x20006, 'Int'],
  interlaceMode: [0x20007, 'InterlaceMode'],
  pixelAspectRatio: [0x20008, 'Fraction'],
  multiviewMode: [0x20009, 'Id'],
  multiviewFlags: [0x2000a, 'Id'],
  chromaSite: [0x2000b, 'Id'],
  colorRange: [0x2000c, 'Id'],
  colorMatrix: [0x2000d, 'Id'],
  transferFunction: [0x2000e, 'Id'],
  colorPrimaries: [0x2000f, 'Id'],
  videoProfile: [0x20010, 'Int', 'profile'],
  level: [0x20011, 'Int'],
  h264StreamFormat: [0x20012, 'Id', 'streamFormat'],
  h264Alignment: [0x20013, 'Id', 'alignment'],
  controlTypes: [0x60001, 'ControlType', 'types'],
} as const;
export const FormatKey: Keys<typeof FORMAT> = keysOf(FORMAT);

const BUFFERS = {
  buffers: [1, 'Int'],
  blocks: [2, 'Int'],
  size: [3, 'Int'],
  stride: [4, 'Int'],
  align: [5, 'Int'],
  dataType: [6, 'Int'],
  metaType: [7, 'Int'],
} as const;
export const BuffersKey: Keys<typeof BUFFERS> = keysOf(BUFFERS);

const META = {
  type: [1, 'MetaType'],
  size: [2, 'Int'],
} as const;
export const MetaKey: Keys<typeof META> = keysOf(META);

const IO = {
  id: [1, 'IoType'],
  size: [2, 'Int'],
} as const;
export const IoKey: Keys<typeof IO> = keysOf(IO);

const PROFILE = {
  index: [1, 'Int'],
  name: [2, 'String'],
  description: [3, 'String'],
  priority: [4, 'Int'],
  available: [5, 'Availability'],
  info: [6, 'Struct'],
  classes: [7, 'Struct'],
  save: [8, 'Bool'],
} as const;
export const ProfileKey: Keys<typeof PROFILE> = keysOf(PROFILE);

const PORT_CONFIG = {
  direction: [1, 'Direction'],
  mode: [2, 'PortConfigMode'],
  monitor: [3, 'Bool'],
  control: [4, 'Bool'],
  format: [5, 'Format'],
} as const;
export const PortConfigKey: Keys<typeof PORT_CONFIG> = keysOf(PORT_CONFIG);

const ROUTE = {
  index: [1, 'Int'],
  direction: [2, 'Direction'],
  device: [3, 'Int'],
  name: [4, 'String'],
  description: [5, 'String'],
  priority: [6, 'Int'],
  available: [7, 'Availability'],
  info: [8, 'Struct'],
  profiles: [9, 'Int[]'],
  props: [10, 'Props'],
  devices: [11, 'Int[]'],
  profile: [12, 'Int'],
  save: [13, 'Bool'],
} as const;
export const RouteKey: Keys<typeof ROUTE> = keysOf(ROUTE);

const PROFILER = {
  info: [0x10001, 'Struct'],
  clock: [0x10002, 'Struct'],
  driverBlock: [0x10003, 'Struct'],
  followerBlock: [0x20001, 'Struct'],
  followerClock: [0x20002, 'Struct'],
} as const;
export const ProfilerKey: Keys<typeof PROFILER> = keysOf(PROFILER);

const LATENCY = {
  direction: [1, 'Direction'],
  minQuantum: [2, 'Float'],
  maxQuantum: [3, 'Float'],
  minRate: [4, 'Int'],
  maxRate: [5, 'Int'],
  minNs: [6, 'Long'],
  maxNs: [7, 'Long'],
} as const;
export const LatencyKey: Keys<typeof LATENCY> = keysOf(LATENCY);

const PROCESS_LATENCY = {
  quantum: [1, 'Float'],
  rate: [2, 'Int'],
  ns: [3, 'Long'],
} as const;
export const ProcessLatencyKey: Keys<typeof PROCESS_LATENCY> = keysOf(PROCESS_LATENCY);

const TAG = {
  direction: [1, 'Direction'],
  info: [2, 'Struct'],
} as const;
export const TagKey: Keys<typeof TAG> = keysOf(TAG);

const DEVICE_EVENT = {
  Object: [1, 'Int'],
  Props: [2, 'Props'],
} as const;
export const DeviceEventKey: Keys<typeof DEVICE_EVENT> = keysOf(DEVICE_EVENT);

/** Props keys from here up belong to whoever defines them. */
export const CUSTOM_PROP_START = 0x1000000;

/** By the name of the object type. */
export const KEY_TABLES: Readonly<Record<string, KeyTable>> = {
  PropInfo: PROP_INFO,
  Props: PROPS,
  Format: FORMAT,
  Buffers: BUFFERS,
  Meta: META,
  IO,
  Profile: PROFILE,
  PortConfig: PORT_CONFIG,
  Route: ROUTE,
  Profiler: PROFILER,
  Latency: LATENCY,
  ProcessLatency: PROCESS_LATENCY,
  Tag: TAG,
  DeviceEvent: DEVICE_EVENT,
};
