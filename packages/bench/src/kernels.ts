// Our loops over samples beside the benchmark programs of pipewire-tests, on the same sizes.
import { ConverterSetup, Memory } from '@pipeloom/dsp';
import { Converter, mix } from '@pipeloom/dsp/render';
import type { AudioFormat } from '@pipeloom/spa';
import { type Address, arena } from '@pipeloom/sys-native';
import { executable, referencePath, type Sandbox } from '@pipeloom/testkit';
import type { Workload } from './workloads.js';

interface Kernel {
  readonly name: string;
  /** Debian's program, and its lines for this case: one for each processor variant. */
  readonly program: string;
  readonly lines: RegExp;
  /** Sets up one call of ours. */
  readonly prepare: (memory: Memory) => Call;
}

interface Call {
  run(): void;
  close?(): void;
}

const stereo = (format: AudioFormat['format'], rate: number = 48000): AudioFormat => ({
  format,
  rate,
  positions: ['FL', 'FR'],
});

/** Room for `count` floats, filled with sound, since silence takes a short cut. */
function plane(memory: Memory, count: number): Address {
  const address = memory.take(4 * count);
  for (let at = 0; at < count; at++) arena.f32[(address >> 2) + at] = Math.sin(at) / 2;
  return address;
}

function conversion(from: AudioFormat, to: AudioFormat, frames: number): Kernel['prepare'] {
  return (memory) => {
    const setup = new ConverterSetup({ from, to, maxFrames: frames });
    const converter = new Converter(setup.plan);
    for (const planes of [converter.input, converter.output])
      planes.set(planes.map(() => plane(memory, 2 * frames)));
    return { run: () => converter.process(frames, 2 * frames), close: () => setup.close() };
  };
}

function mixing(sources: number, frames: number): Kernel['prepare'] {
  return (memory) => {
    const [to, table] = [plane(memory, frames), memory.take(4 * sources)];
    for (let source = 0; source < sources; source++) arena.i32[(table >> 2) + source] = plane(memory, frames);
    return { run: () => mix(to, table, sources, frames) };
  };
}

const KERNELS: readonly Kernel[] = [
  ...[128, 4096].map((frames) => ({
    name: `resample ${frames} frames from 44.1 kHz`,
    program: 'audioconvert/benchmark-resample',
    lines: new RegExp(`44100->48000 samples ${frames}, channels 2$`),
    prepare: conversion(stereo('F32P', 44100), stereo('F32P'), frames),
  })),
  {
    name: 'convert 2048 frames from S16',
    program: 'audioconvert/benchmark-fmt-ops',
    lines: /test_s16_f32d .* samples 2048, channels 2$/,
    prepare: conversion(stereo('S16LE'), stereo('F32P'), 2048),
  },
  {
    name: 'convert 2048 frames to S16',
    program: 'audioconvert/benchmark-fmt-ops',
    lines: /test_f32d_s16 .* samples 2048, channels 2$/,
    prepare: conversion(stereo('F32P'), stereo('S16LE'), 2048),
  },
  ...[
    [4, 1024],
    [8, 512],
  ].map(([sources = 0, frames = 0]) => ({
    name: `mix ${sources} × ${frames} samples`,
    program: 'audiomixer/benchmark-mix-ops',
    lines: new RegExp(`test_f32 .* samples ${frames}, src ${sources}$`),
    prepare: mixing(sources, frames),
  })),
];

const CALLS = 5000;

function ourNanoseconds({ prepare }: Kernel): number {
  const memory = new Memory();
  const call = prepare(memory);
  const time = (): number => {
    const begin = performance.now();
    for (let count = 0; count < CALLS; count++) call.run();
    return ((performance.now() - begin) * 1e6) / CALLS;
  };
  // The first pass lets the compiler warm up, as it has in a running server.
  time();
  const nanoseconds = time();
  call.close?.();
  memory.close();
  return nanoseconds;
}

/** The time of their fastest variant. Each line begins with the calls in a second. */
async function theirNanoseconds(box: Sandbox, { program, lines }: Kernel): Promise<number> {
  const path = referencePath(`usr/libexec/installed-tests/pipewire-0.3/${program}`);
  const { stdout, stderr } = await box.run(executable(path));
  const rates = `${stdout}\n${stderr}`.split('\n').filter((line) => lines.test(line));
  if (rates.length === 0) throw new Error(`${program} printed no line like ${String(lines)}`);
  return 1e9 / Math.max(...rates.map((line) => parseInt(line)));
}

export const kernels: Workload = async ({ name, box }) => {
  const figures: Record<string, number> = {};
  for (const kernel of KERNELS) {
    figures[`${kernel.name}, ns`] =
      name === 'pipeloom' ? ourNanoseconds(kernel) : await theirNanoseconds(box, kernel);
  }
  return figures;
};
