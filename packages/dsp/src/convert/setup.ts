// The control half of a converter.
import { type AudioFormat, type Dict, MAX_CHANNELS } from '@pipeloom/spa';
import { channelMatrix, type Matrix } from '../channels/matrix.js';
import { type MixOptions, mixOptionsOf } from '../channels/options.js';
import { DspError } from '../error.js';
import { Memory } from '../memory.js';
import { RESAMPLE_PEAKS, RESAMPLE_QUALITY } from '../resample/keys.js';
import { DEFAULT_QUALITY } from '../resample/quality.js';
import { setUpResampler } from '../resample/setup.js';
import type { TableLease } from '../resample/table.js';
import { createBus, createFloatBus } from './bus.js';
import { setUpDither } from './dither.js';
import type { ConverterPlan, Gains, SummerPlan } from './plan.js';
import { codingOf, sampleSize, silenceByte } from './sample-formats.js';

export interface ConverterOptions {
  readonly from: AudioFormat;
  readonly to: AudioFormat;
  /** The usual limit of frames in one call. It only sizes the working memory: longer calls work too. */
  readonly maxFrames: number;
  /** `channelmix.*`, `dither.*`, `resample.quality` and `resample.peaks`. */
  readonly props?: Dict | undefined;
  /** Makes `setRateAdjust` work, even between equal rates. */
  readonly adaptive?: boolean | undefined;
}

/** Volumes are linear factors. */
export interface Volumes {
  readonly volume?: number | undefined;
  readonly mute?: boolean | undefined;
  /** One for each channel of `side`. A list of another length counts as its average. */
  readonly channelVolumes?: readonly number[] | undefined;
  /** The default is `input`. */
  readonly side?: 'input' | 'output' | undefined;
}

/** Longer calls are worked through in pieces that stay in the cache. */
const MAX_BLOCK = 1024;
const MAX_RATE = 2 ** 24;

function checkFormat({ format, rate, positions }: AudioFormat): void {
  codingOf(format);
  if (!Number.isInteger(rate) || rate < 1 || rate > MAX_RATE) {
    throw new DspError('EINVAL', `cannot convert audio at a rate of ${rate} Hz`);
  }
  if (positions.length < 1 || positions.length > MAX_CHANNELS) {
    throw new DspError('EINVAL', `audio must have 1 to ${MAX_CHANNELS} channels, not ${positions.length}`);
  }
}

/** Owns the memory of one `Converter`. Close it only after the data thread has let go of that. */
export class ConverterSetup {
  readonly plan: ConverterPlan;
  readonly #memory = new Memory();
  readonly #options: MixOptions;
  readonly #matrix: Matrix;
  #table: TableLease | undefined;

  constructor({ from, to, maxFrames, props = new Map(), adaptive = false }: ConverterOptions) {
    checkFormat(from);
    checkFormat(to);
    this.#options = mixOptionsOf(props);
    this.#matrix = channelMatrix(from.positions, to.positions, this.#options);

    const memory = this.#memory;
    const [inputs, outputs] = [from.positions.length, to.positions.length];
    const block = Math.max(1, Math.min(maxFrames, MAX_BLOCK)) | 0;
    const peaks = RESAMPLE_PEAKS.read(props) ?? false;
    const quality = RESAMPLE_QUALITY.read(props) ?? DEFAULT_QUALITY;
    const resampling = {
      fromRate: from.rate,
      toRate: to.rate,
      channels: outputs,
      quality,
      adaptive,
      peaks,
      block,
    };
    try {
      const plan = {
        input: createBus(memory, from.format, inputs),
        output: createBus(memory, to.format, outputs),
        floatInput: from.format === 'F32P',
        floatOutput: to.format === 'F32P',
        sharedSilence: from.format === to.format ? silenceByte(to.format) : -1,
        matrix: memory.take(4 * inputs * outputs),
        decoded: createFloatBus(memory, inputs, block),
        mixed: createFloatBus(memory, outputs, block),
        block,
        dither: setUpDither(memory, to, props),
        gains: this.gains({}),
      };
      const resampler =
        from.rate !== to.rate || adaptive || peaks ? setUpResampler(memory, resampling) : undefined;
      this.#table = resampler?.table;
      this.plan = { ...plan, resampler: resampler?.plan };
    } catch (error) {
      memory.close();
      throw error;
    }
  }

  /** What to give `Converter.setGains` for these volumes. */
  gains({ volume = 1, mute = false, channelVolumes = [], side = 'input' }: Volumes): Gains {
    const { minVolume, maxVolume } = this.#options;
    const limit = (value: number): number => Math.max(minVolume, Math.min(value || 0, maxVolume));
    const [inputs, outputs] = [this.#matrix[0]?.length ?? 0, this.#matrix.length];
    const fitting = channelVolumes.length === (side === 'input' ? inputs : outputs);
    const average = channelVolumes.reduce((sum, value) => sum + value, 0) / channelVolumes.length;
    const volumeOf = (channel: number): number =>
      channelVolumes.length === 0 ? 1 : limit(fitting ? (channelVolumes[channel] ?? 1) : average);
    const master = mute ? 0 : limit(volume);

    const matrix = Float32Array.from(
      this.#matrix.flatMap((row, output) =>
        row.map((gain, input) => gain * master * volumeOf(side === 'input' ? input : output)),
      ),
    );
    const unity =
      inputs === outputs && matrix.every((gain, index) => gain === Number(index % (inputs + 1) === 0));
    return { kind: unity ? 'unity' : matrix.some((gain) => gain !== 0) ? 'matrix' : 'zero', matrix };
  }

  /** For a `Summer` of up to `capacity` frames in an interleaved format. Its memory goes with the converter's. */
  planSummer({ format, positions }: AudioFormat, capacity: number): SummerPlan {
    const memory = this.#memory;
    const samples = capacity * positions.length;
    return {
      channels: positions.length,
      capacity,
      coded: createBus(memory, format, 1),
      floats: createBus(memory, 'F32P', 1),
      pair: createBus(memory, 'F32P', 2),
      ones: memory.take(8),
      decoded: memory.take(4 * samples),
      sum: memory.take(4 * samples),
      result: memory.take(sampleSize(format) * samples),
    };
  }

  close(): void {
    this.#table?.release();
    this.#table = undefined;
    this.#memory.close();
  }
}
