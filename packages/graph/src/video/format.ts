import {
  FormatKey,
  type Fraction,
  get,
  MediaSubtype,
  MediaType,
  nameOf,
  type ObjectPod,
  ObjectType,
  ParamId,
  pod,
  VideoFormatId,
} from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';

/** The formats whose frame is one plane, with their bytes per pixel. */
// prettier-ignore
const PIXEL_SIZES = {
  RGBA: 4, BGRA: 4, RGBx: 4, BGRx: 4, ARGB: 4, ABGR: 4, RGB: 3, BGR: 3, YUY2: 2, UYVY: 2, GRAY8: 1,
} as const;
const MAX_SIDE = 8192;

export type PixelFormat = keyof typeof PIXEL_SIZES;

export interface VideoFormat {
  readonly format: PixelFormat;
  readonly width: number;
  readonly height: number;
  /** Frames per second. A numerator of 0 means that it varies. */
  readonly frameRate: Fraction;
}

/** The bytes of a row. */
export function rowSize({ format, width }: VideoFormat): number {
  return PIXEL_SIZES[format] * width;
}

/** The bytes of a row in a buffer, where other programs expect a multiple of 4. */
export function strideOf(format: VideoFormat): number {
  return Math.ceil(rowSize(format) / 4) * 4;
}

/** An EnumFormat param that leaves open what `wanted` does not say. */
export function videoFormatToPod({ format, width, height, frameRate }: Partial<VideoFormat>): ObjectPod {
  if (format !== undefined && !Object.hasOwn(PIXEL_SIZES, format)) {
    throw new SystemError(
      'ENOTSUP',
      `the pixel format must be one of ${Object.keys(PIXEL_SIZES).join(', ')}`,
    );
  }
  if ([width, height].some((side = 1) => !Number.isInteger(side) || side < 1 || side > MAX_SIDE)) {
    throw new SystemError('EINVAL', `width and height must be whole numbers from 1 to ${MAX_SIDE}`);
  }
  const all = (Object.keys(PIXEL_SIZES) as PixelFormat[]).map((name) => pod.id(VideoFormatId[name]));
  return pod.object(ObjectType.Format, ParamId.EnumFormat, {
    [FormatKey.mediaType]: pod.id(MediaType.video),
    [FormatKey.mediaSubtype]: pod.id(MediaSubtype.raw),
    [FormatKey.videoFormat]: format
      ? pod.id(VideoFormatId[format])
      : pod.oneOf(pod.id(VideoFormatId.RGBA), all),
    [FormatKey.size]:
      width && height
        ? pod.rectangle(width, height)
        : pod.range(pod.rectangle(640, 480), pod.rectangle(1, 1), pod.rectangle(MAX_SIDE, MAX_SIDE)),
    [FormatKey.framerate]: frameRate
      ? pod.fraction(frameRate.num, frameRate.denom)
      : pod.range(pod.fraction(30, 1), pod.fraction(0, 1), pod.fraction(1000, 1)),
  });
}

/** Reads a Format param that a port has accepted. */
export function videoFormatFromPod(param: ObjectPod): VideoFormat {
  const format = nameOf(VideoFormatId, get.id(get.preferred(param, FormatKey.videoFormat)) ?? 0);
  const size = get.rectangle(get.preferred(param, FormatKey.size));
  if (!size || !Object.hasOwn(PIXEL_SIZES, format ?? '')) {
    throw new SystemError('EINVAL', 'the video format has no size or no known pixel format');
  }
  const frameRate = get.fraction(get.preferred(param, FormatKey.framerate)) ?? { num: 0, denom: 1 };
  return { format: format as PixelFormat, ...size, frameRate };
}
