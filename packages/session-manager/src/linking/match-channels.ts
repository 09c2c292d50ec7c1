import type { GlobalOf } from '@pipeloom/client';

export interface PortPair {
  readonly output: GlobalOf<'Port'>;
  readonly input: GlobalOf<'Port'>;
}

const STAND_INS = ['SL RL', 'SR RR', 'FC MONO'].flatMap((pair) => [
  pair,
  pair.split(' ').reverse().join(' '),
]);

const isAux = (channel: string): boolean => channel.startsWith('AUX');
const fitsAnywhere = (channel: string): boolean => channel === 'UNK' || channel === 'MONO';

/** When two channels belong together, from the best reason to the worst. */
const AFFINITIES: readonly ((a: string, b: string) => boolean)[] = [
  (a, b) => a === b,
  (a, b) => STAND_INS.includes(`${a} ${b}`),
  (a, b) => fitsAnywhere(a) || fitsAnywhere(b),
  (a, b) => isAux(a) !== isAux(b),
];

/** Pairs ports by their channels. No port is used twice, and some may stay without a partner. */
export function matchChannels(
  outputs: readonly GlobalOf<'Port'>[],
  inputs: readonly GlobalOf<'Port'>[],
): PortPair[] {
  const channel = (port: GlobalOf<'Port'>): string => port.props.get('audio.channel') ?? 'UNK';
  const partners = new Map<GlobalOf<'Port'>, GlobalOf<'Port'>>();
  const free = [...inputs];
  for (const belong of AFFINITIES) {
    for (const output of outputs.filter((port) => !partners.has(port))) {
      const input = free.find((port) => belong(channel(output), channel(port)));
      if (!input) continue;
      partners.set(output, input);
      free.splice(free.indexOf(input), 1);
    }
  }
  return outputs.flatMap((output) => {
    const input = partners.get(output);
    return input ? [{ output, input }] : [];
  });
}
