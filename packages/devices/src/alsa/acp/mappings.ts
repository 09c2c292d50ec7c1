// Which mappings of a profile set a card has.
import { type ChannelPosition, dictOf, MAX_CHANNELS } from '@pipeloom/spa';
import { alsaPositions } from '../formats.js';
import type { Mapping } from '../layout/layout.js';
import { LAYOUTS } from './channels.js';
import type { MappingRules, PathName, PathRules, Voice } from './rules.js';

/** Both throw if a PCM cannot be looked at now. */
export interface Pcms {
  /** The first of `counts` that the PCM takes as its channels, or the reason why there is none. */
  look(
    path: string,
    captures: boolean,
    counts: readonly number[],
  ): { channels: number; pcm: number | undefined } | string;
  openTogether(mappings: readonly Mapping[]): boolean;
}

export interface FoundMapping extends Mapping {
  readonly paths: readonly (PathName | PathRules)[];
}

/** Gives one object for each mapping and direction, and asks the card once. */
export class Mappings {
  readonly #card: number;
  readonly #pcms: Pcms;
  readonly #voice: Voice;
  readonly #probed = {
    outputs: new Map<MappingRules, FoundMapping | undefined>(),
    inputs: new Map<MappingRules, FoundMapping | undefined>(),
  };
  readonly #assumed = new Map<string, FoundMapping>();
  /** The mappings that failed, by their cause. */
  readonly #lacking = new Map<string, string[]>();

  constructor(card: number, pcms: Pcms, voice: Voice) {
    this.#card = card;
    this.#pcms = pcms;
    this.#voice = voice;
  }

  find(rules: MappingRules, captures: boolean): FoundMapping | undefined {
    const probed = this.#probed[captures ? 'inputs' : 'outputs'];
    if (!probed.has(rules)) probed.set(rules, this.#probe(rules, captures));
    return probed.get(rules);
  }

  /** For `skip-probe`. Only a choice among several PCMs is still put to the card. */
  assume(rules: MappingRules, captures: boolean): FoundMapping {
    const key = keyOf(rules, captures);
    const isKnown = this.#probed[captures ? 'inputs' : 'outputs'].has(rules);
    const found = isKnown || rules.devices.length > 1 ? this.find(rules, captures) : undefined;
    const [path = ''] = this.#devicesOf(rules);
    const [raw, pcm = '0'] = /^hw:\d+(?:,(\d+))?(?:,|$)/.exec(path) ?? [];
    const mapping =
      found ??
      this.#assumed.get(key) ??
      build(rules, captures, path, rules.positions, raw ? Number(pcm) : undefined);
    this.#assumed.set(key, mapping);
    return mapping;
  }

  /** Most mappings fail on every card, so those with one cause share a sentence. */
  explainLacking(): void {
    for (const [cause, names] of this.#lacking) this.#voice.explain(`no ${names.join(', ')}: ${cause}`);
  }

  #devicesOf({ devices }: MappingRules): string[] {
    return devices.map((device) => device.replaceAll('%f', String(this.#card)));
  }

  #probe(rules: MappingRules, captures: boolean): FoundMapping | undefined {
    if (!(captures ? rules.inputPaths : rules.outputPaths)) return undefined;
    const wanted = rules.positions.length;
    const counts = rules.hasExactChannels ? [wanted] : nearestFirst(wanted);
    const causes: string[] = [];
    for (const path of this.#devicesOf(rules)) {
      const seen = this.#pcms.look(path, captures, counts);
      if (typeof seen === 'string') {
        causes.push(seen);
        continue;
      }
      const positions = seen.channels === wanted ? rules.positions : positionsOf(seen.channels);
      this.#voice.explain(`${keyOf(rules, captures)} is ${path} with ${positions.join()}`);
      return build(rules, captures, path, positions, seen.pcm);
    }
    const cause = causes.join('; ');
    this.#lacking.set(cause, [...(this.#lacking.get(cause) ?? []), keyOf(rules, captures)]);
    return undefined;
  }
}

/** Its part of a profile's name. */
export function keyOf({ name }: { readonly name: string }, captures: boolean): string {
  return `${captures ? 'input' : 'output'}:${name}`;
}

/** Of two that are as near, the larger comes first. */
function nearestFirst(wanted: number): number[] {
  return Array.from({ length: MAX_CHANNELS }, (_, index) => MAX_CHANNELS - index).sort(
    (a, b) => Math.abs(a - wanted) - Math.abs(b - wanted),
  );
}

function positionsOf(channels: number): readonly ChannelPosition[] {
  return channels === 5 ? LAYOUTS['surround-50'] : alsaPositions(channels);
}

function build(
  rules: MappingRules,
  captures: boolean,
  path: string,
  positions: readonly ChannelPosition[],
  pcm: number | undefined,
): FoundMapping {
  // PipeWire's bonus for stereo, and for two channels of any kind, by which stereo beats surround.
  const bonus = rules.positions.join() === LAYOUTS.stereo.join() ? 50 : rules.positions.length === 2 ? 30 : 0;
  return {
    name: rules.name,
    description: rules.description,
    captures,
    path,
    positions,
    priority: rules.priority + bonus,
    pcm,
    props: dictOf({ 'device.intended_roles': rules.roles }),
    paths: (captures ? rules.inputPaths : rules.outputPaths) ?? [],
  };
}
