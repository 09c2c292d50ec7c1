// The builtin `convolver`.
import { addConvolver, ConverterSetup, hilbertImpulse } from '@pipeloom/dsp';
import { Converter } from '@pipeloom/dsp/render';
import { readChannels } from '@pipeloom/sndfile-native';
import { type AudioFormat, jsonMember, type JsonNode } from '@pipeloom/spa';
import { arena, Mapping, SystemError } from '@pipeloom/sys-native';
import { numberArgument } from '../arguments.js';
import { endsOf, type Filter, ONE_CHANNEL } from './filter.js';

/** An impulse response. One without a rate fits any. */
interface Impulse {
  readonly rate: number | undefined;
  readonly samples: Float32Array;
}

export async function convolver(config: JsonNode | undefined): Promise<Filter> {
  const filename = jsonMember(config, 'filename');
  if (!filename) throw new SystemError('EINVAL', 'a convolver needs config = { filename = … }');
  const number = (key: string, most: number): number => numberArgument(config, key, 0, 0, most);
  const [offset, length, channel, delay] = [
    number('offset', 2 ** 31),
    number('length', 2 ** 24),
    number('channel', 1024),
    number('delay', 2 ** 22),
  ];
  const delayIsSeconds = jsonMember(config, 'delay')?.text.includes('.') ?? false;
  if (delayIsSeconds) number('delay', 60);
  const gain = numberArgument(config, 'gain', 1);
  const partitions = {
    block: number('blocksize', 2 ** 16) || undefined,
    tail: number('tailsize', 2 ** 20) || undefined,
  };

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
      const fitted = own === rate ? samples : resampleImpulse(samples, own, rate);
      const lead = Math.round(delay * (delayIsSeconds ? rate : rate / own));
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
function resampleImpulse(samples: Float32Array, from: number, to: number): Float32Array {
  const click = resample(Float32Array.of(1), from, to);
  const lag = click.indexOf(Math.max(...click));
  return resample(samples, from, to)
    .subarray(lag)
    .map((sample) => (sample * from) / to);
}

function resample(samples: Float32Array, from: number, to: number): Float32Array {
  const padded = samples.length + Math.ceil(256 * Math.max(1, from / to));
  const room = Math.ceil((padded * to) / from);
  const mono = (rate: number): AudioFormat => ({ format: 'F32P', rate, positions: ['MONO'] });
  const setup = new ConverterSetup({ from: mono(from), to: mono(to), maxFrames: 8192 });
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
