// The numbers that describe media. Each name is spelled as tools print it.

// prettier-ignore
export const MediaType = {
  unknown: 0, audio: 1, video: 2, image: 3, binary: 4, stream: 5, application: 6,
} as const;

// prettier-ignore
export const MediaSubtype = {
  unknown: 0, raw: 1, dsp: 2, iec958: 3, dsd: 4, mp3: 0x10001, aac: 0x10002, vorbis: 0x10003, wma: 0x10004,
  ra: 0x10005, sbc: 0x10006, adpcm: 0x10007, g723: 0x10008, g726: 0x10009, g729: 0x1000a, amr: 0x1000b,
  gsm: 0x1000c, alac: 0x1000d, flac: 0x1000e, ape: 0x1000f, opus: 0x10010, h264: 0x20001, mjpg: 0x20002,
  dv: 0x20003, mpegts: 0x20004, h263: 0x20005, mpeg1: 0x20006, mpeg2: 0x20007, mpeg4: 0x20008,
  xvid: 0x20009, vc1: 0x2000a, vp8: 0x2000b, vp9: 0x2000c, bayer: 0x2000d, jpeg: 0x30001, midi: 0x50001,
  control: 0x60001,
} as const;

/** Names that end in P are planar. */
// prettier-ignore
export const SampleFormatId = {
  UNKNOWN: 0, ENCODED: 1, S8: 0x101, U8: 0x102, S16LE: 0x103, S16BE: 0x104, U16LE: 0x105, U16BE: 0x106,
  S24_32LE: 0x107, S24_32BE: 0x108, U24_32LE: 0x109, U24_32BE: 0x10a, S32LE: 0x10b, S32BE: 0x10c,
  U32LE: 0x10d, U32BE: 0x10e, S24LE: 0x10f, S24BE: 0x110, U24LE: 0x111, U24BE: 0x112, S20LE: 0x113,
  S20BE: 0x114, U20LE: 0x115, U20BE: 0x116, S18LE: 0x117, S18BE: 0x118, U18LE: 0x119, U18BE: 0x11a,
  F32LE: 0x11b, F32BE: 0x11c, F64LE: 0x11d, F64BE: 0x11e, ULAW: 0x11f, ALAW: 0x120, U8P: 0x201, S16P: 0x202,
  S24_32P: 0x203, S32P: 0x204, S24P: 0x205, F32P: 0x206, F64P: 0x207, S8P: 0x208,
} as const;

export const AudioFlag = { none: 0, unpositioned: 1 } as const;

/** The channel positions that have a meaning. `ChannelId` adds the numbered ones. */
// prettier-ignore
export const SpeakerId = {
  UNK: 0, NA: 1, MONO: 2, FL: 3, FR: 4, FC: 5, LFE: 6, SL: 7, SR: 8, FLC: 9, FRC: 10, RC: 11, RL: 12,
  RR: 13, TC: 14, TFL: 15, TFC: 16, TFR: 17, TRL: 18, TRC: 19, TRR: 20, RLC: 21, RRC: 22, FLW: 23, FRW: 24,
  LFE2: 25, FLH: 26, FCH: 27, FRH: 28, TFLC: 29, TFRC: 30, TSL: 31, TSR: 32, LLFR: 33, RLFE: 34, BC: 35,
  BLC: 36, BRC: 37,
} as const;

// prettier-ignore
export const Iec958Codec = {
  UNKNOWN: 0, PCM: 1, DTS: 2, AC3: 3, MPEG: 4, 'MPEG2-AAC': 5, EAC3: 6, TrueHD: 7, 'DTS-HD': 8,
} as const;

export const BitOrder = { unknown: 0, msb: 1, lsb: 2 } as const;

// prettier-ignore
export const AacStreamFormat = {
  UNKNOWN: 0, RAW: 1, MP2ADTS: 2, MP4ADTS: 3, MP4LOAS: 4, MP4LATM: 5, ADIF: 6, MP4FF: 7,
} as const;

// prettier-ignore
export const WmaProfile = {
  UNKNOWN: 0, WMA7: 1, WMA8: 2, WMA9: 3, WMA10: 4, 'WMA9-Pro': 5, 'WMA9-Lossless': 6, 'WMA10-Lossless': 7,
} as const;

export const AmrBandMode = { UNKNOWN: 0, NB: 1, WB: 2 } as const;

// prettier-ignore
export const VideoFormatId = {
  UNKNOWN: 0, ENCODED: 1, I420: 2, YV12: 3, YUY2: 4, UYVY: 5, AYUV: 6, RGBx: 7, BGRx: 8, xRGB: 9, xBGR: 10,
  RGBA: 11, BGRA: 12, ARGB: 13, ABGR: 14, RGB: 15, BGR: 16, Y41B: 17, Y42B: 18, YVYU: 19, Y444: 20,
  v210: 21, v216: 22, NV12: 23, NV21: 24, GRAY8: 25, GRAY16_BE: 26, GRAY16_LE: 27, v308: 28, RGB16: 29,
  BGR16: 30, RGB15: 31, BGR15: 32, UYVP: 33, A420: 34, RGB8P: 35, YUV9: 36, YVU9: 37, IYU1: 38, ARGB64: 39,
  AYUV64: 40, r210: 41, I420_10BE: 42, I420_10LE: 43, I422_10BE: 44, I422_10LE: 45, Y444_10BE: 46,
  Y444_10LE: 47, GBR: 48, GBR_10BE: 49, GBR_10LE: 50, NV16: 51, NV24: 52, NV12_64Z32: 53, A420_10BE: 54,
  A420_10LE: 55, A422_10BE: 56, A422_10LE: 57, A444_10BE: 58, A444_10LE: 59, NV61: 60, P010_10BE: 61,
  P010_10LE: 62, IYU2: 63, VYUY: 64, GBRA: 65, GBRA_10BE: 66, GBRA_10LE: 67, GBR_12BE: 68, GBR_12LE: 69,
  GBRA_12BE: 70, GBRA_12LE: 71, I420_12BE: 72, I420_12LE: 73, I422_12BE: 74, I422_12LE: 75, Y444_12BE: 76,
  Y444_12LE: 77, RGBA_F16: 78, RGBA_F32: 79, xRGB_210LE: 80, xBGR_210LE: 81, RGBx_102LE: 82, BGRx_102LE: 83,
  ARGB_210LE: 84, ABGR_210LE: 85, RGBA_102LE: 86, BGRA_102LE: 87,
} as const;

export const InterlaceMode = { progressive: 0, interleaved: 1, mixed: 2, fields: 3 } as const;

export const MAX_CHANNELS = 64;

/** Every channel position: the speakers, and AUX0 to AUX63. */
export const ChannelId: typeof SpeakerId & Readonly<Record<string, number>> = {
  ...SpeakerId,
  ...Object.fromEntries(Array.from({ length: MAX_CHANNELS }, (_, index) => [`AUX${index}`, 0x1000 + index])),
};
