// The builtin `convolver`.
import { addConvolver, ConverterSetup, hilbertImpulse } from '@pipeloom/dsp';
import { Converter } from '@pipeloom/dsp/render';
import { readChannels } from '@pipeloom/sndfile-native';
import { type AudioFormat, dictOf, type JsonNode, kind } from '@pipeloom/spa';
import { arena, Mapping, SystemError } from '@pipeloom/sys-native';
import { optional, type Reader, readValue, required, withDefault } from '../../arguments/declare.js';
import { AS_WRITTEN } from '../../arguments/nested.js';
import { ANY_NUMBER, endsOf, type Filter, ONE_CHANNEL, type ReadConfig } from './filter.js';

/** An impulse response. One without a rate fits any. */
interface Impulse {
  readonly rate: number | undefined;
  readonly samples: Float32Array;
}

/** With a decimal point it is in seconds, and without in frames of the response. */
const DELAY: Reader<{ amount: number; isSeconds: boolean }> = {
  expected: 'seconds or frames',
  read(node, key, reading) {
    const isSeconds = node.text.includes('.');
    return { amount: readValue(kind.number(0, isSeconds ? 60 : 2 ** 22), node, key, reading), isSeconds };
  },
};

const CONFIG = {
  filename: required('filename', AS_WRITTEN),
  offset: withDefault('offset', kind.number(0, 2 ** 31), 0),
  length: withDefault('length', kind.number(0, 2 ** 24), 0),
  channel: withDefault('channel', kind.number(0, 1024), 0),
  delay: withDefault('delay', DELAY, { amount: 0, isSeconds: false }),
  gain: withDefault('gain', ANY_NUMBER, 1),
  block: withDefault('blocksize', kind.number(0, 2 ** 16), 0),
  tail: withDefault('tailsize', kind.number(0, 2 ** 20), 0),
  quality: optional('resample_quality', { ...kind.integer(0, 15), salvage: () => 15 }),
};

export async function convolver(config: ReadConfig): Promise<Filter> {
  const { filename, offset, length, channel, delay, gain, block, tail, quality } = config(CONFIG);
  const partitions = { block: block || undefined, tail: tail || undefined };

  const read = async ({ text }: JsonNode): Promise<Impulse> => {
    if (text === '/dirac') return { rate: undefined, samples: Float32Array.of(1) };
    if (text === '/hilbert') return { rate: undefined, samples: hilbertImpulse(length || 64) };
    const { rate, channels } = await readChannels(text);
    const samples = channels[channel % channels.length]?.subarray(
      offset,
      length ? offset + length : undefined,
    );
    if (!samples?.length) throw new SystemError('EINVAL', `${text} has no samples from offset ${offset} on`);
    return { rate, samples };
  };
  const impulses = await Promise.all((filename.kind === 'array' ? filename.items : [filename]).map(read));

  return {
    ...ONE_CHANNEL,
    controls: [],
    build(wiring) {
      const { rate } = wiring.builder;
      const distance = (impulse: Impulse): number => Math.abs((impulse.rate ?? rate) - rate);
      const { rate: own = rate, samples = new Float32Array(1) } =
        impulses.toSorted((a, b) => distance(a) - distance(b))[0] ?? {};
      const fitted = own === rate ? samples : resampleImpulse(samples, own, rate, quality);
      const lead = Math.round(delay.amount * (delay.isSeconds ? rate : rate / own));
      const impulse = new Float32Array(lead + fitted.length);
      impulse.set(
        fitted.map((sample) => sample * gain),
        lead,
      );
      addConvolver(wiring.builder, endsOf(wiring), impulse, partitions);
      return undefined;
    },
  };
}

/** Keeps the response's gain, and adds no delay. */
function resampleImpulse(samples: Float32Array, from: number, to: number, quality?: number): Float32Array {
  const click = resample(Float32Array.of(1), from, to, quality);
  const lag = click.indexOf(Math.max(...click));
  return resample(samples, from, to, quality)
    .subarray(lag)
    .map((sample) => (sample * from) / to);
}

function resample(samples: Float32Array, from: number, to: number, quality?: number): Float32Array {
  const padded = samples.length + Math.ceil(256 * Math.max(1, from / to));
  const room = Math.ceil((padded * to) / from);
  const mono = (rate: number): AudioFormat => ({ format: 'F32P', rate, positions: ['MONO'] });
  const setup = new ConverterSetup({
    from: mono(from),
    to: mono(to),
    maxFrames: 8192,
    props: dictOf({ 'resample.quality': quality }),
  });
  const memory = Mapping.allocate(4 * (padded + room));
  const converter = new Converter(setup.plan);
  const output = memory.address + 4 * padded;
  arena.f32.set(samples, memory.address >> 2);
  converter.input[0] = memory.address;
  converter.output[0] = output;
  const result = arena.f32.slice(output >> 2, (output >> 2) + converter.process(padded, room));
  setup.close();
  memory.close();
  return result;
}
