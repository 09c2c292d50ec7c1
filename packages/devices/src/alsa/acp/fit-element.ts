// What one element of a path comes to on a card's mixer.
import type { Mixer, MixerChoice, MixerSwitch, MixerVolume } from '@pipeloom/alsa-native';
import {
  type DecibelFix,
  type ElementRule,
  labelOf,
  type Mask,
  type OptionRule,
  type Part,
  type Voice,
} from './rules.js';
import { masksOf, unityStep, withScale } from './volumes.js';

/** The playback side of such an element sends a microphone straight to the speakers. */
const LOOP_THROUGH = /\bmic(rophone)?(\b|\d)|sidetone/i;

export type Controls = Pick<Mixer, 'volume' | 'switch' | 'choice'>;

export interface Fitting {
  readonly controls: Controls;
  readonly captures: boolean;
  /** See `masksOf`. */
  readonly hasOwnOrder: boolean;
  readonly fixes: readonly DecibelFix[];
  readonly voice: Voice;
}

/** One control at one value. */
export type Setting =
  | { readonly part: 'switch'; readonly control: MixerSwitch; readonly value: boolean }
  | { readonly part: 'volume'; readonly control: MixerVolume; readonly value: number }
  | { readonly part: 'enumeration'; readonly control: MixerChoice; readonly value: number };

export interface Selector {
  readonly label: string;
  /** Those that the card has. */
  readonly options: readonly { readonly rule: OptionRule; readonly setting: Setting }[];
}

export interface Slider {
  readonly volume: MixerVolume;
  readonly limit: number | undefined;
  readonly masks: readonly Mask[];
}

export interface FittedElement {
  /** What the card's element has, and which of that the path uses. */
  readonly has: readonly Part[];
  readonly uses: readonly Part[];
  readonly settings: readonly Setting[];
  readonly mute?: MixerSwitch | undefined;
  readonly slider?: Slider | undefined;
  readonly selector?: Selector | undefined;
}

type Share = Partial<Omit<FittedElement, 'has' | 'uses'>>;

export function fitElement(rule: ElementRule, fitting: Fitting): FittedElement {
  const { controls, voice } = fitting;
  const wanted = rule.captures ?? fitting.captures;
  const serves = (captures: boolean): boolean =>
    Boolean((rule.switch && controls.switch(rule, captures)) ?? controls.volume(rule, captures));
  const captures = rule.triesOtherSide && !serves(wanted) ? !wanted : wanted;
  const [onOff, volume, choice] = [
    controls.switch(rule, captures),
    controls.volume(rule, captures),
    controls.choice(rule),
  ];

  const isShutLoop =
    !captures &&
    LOOP_THROUGH.test(rule.name) &&
    (onOff ? !onOff.read() : volume?.read().every((step) => step === volume.min) === true);
  const opens = [rule.switch, rule.volume].some((use) => use !== undefined && use !== 'off');
  if (isShutLoop && opens)
    voice.explain(
      `${labelOf(rule)} stays off, since its playback side would send a microphone to the speakers`,
    );
  const mayUse = (use: unknown): boolean => use !== undefined && (!isShutLoop || use === 'off');

  const shares: Record<Part, Share | undefined> = {
    switch: onOff && mayUse(rule.switch) ? switchShare(rule, onOff) : undefined,
    volume: volume && mayUse(rule.volume) ? volumeShare(rule, volume, fitting) : undefined,
    enumeration: choice && rule.enumeration && choiceShare(rule, choice),
  };
  const present = { switch: onOff, volume, enumeration: choice };
  const parts = ['switch', 'volume', 'enumeration'] as const;
  return {
    has: parts.filter((part) => present[part]),
    uses: parts.filter((part) => shares[part]),
    settings: parts.flatMap((part) => shares[part]?.settings ?? []),
    mute: shares.switch?.mute,
    slider: shares.volume?.slider,
    selector: shares.switch?.selector ?? shares.enumeration?.selector,
  };
}

function switchShare(element: ElementRule, control: MixerSwitch): Share {
  const set = (word: string | undefined): Setting => ({ part: 'switch', control, value: word === 'on' });
  if (element.switch === 'mute') return { mute: control };
  if (element.switch !== 'select') return { settings: [set(element.switch)] };
  const options = (element.options ?? []).map((rule) => ({ rule, setting: set(rule.item) }));
  return { selector: { label: labelOf(element), options } };
}

function choiceShare(element: ElementRule, control: MixerChoice): Share {
  const options = (element.options ?? [])
    .map((rule) => ({
      rule,
      setting: { part: 'enumeration', control, value: control.items.indexOf(rule.item) } as const,
    }))
    .filter(({ setting }) => setting.value >= 0);
  return { selector: { label: labelOf(element), options } };
}

function volumeShare(
  rule: ElementRule,
  bare: MixerVolume,
  { fixes, hasOwnOrder, voice }: Fitting,
): Share | undefined {
  if (bare.min >= bare.max) return undefined;
  const misfit = (what: string, { min, max }: MixerVolume): void =>
    voice.warn(`${what} does not fit ${labelOf(rule)}, whose steps are ${min} to ${max}, and is left out`);

  const fix = fixes.find((each) => labelOf(each) === labelOf(rule));
  const fixed = fix && withScale(bare, fix);
  if (fix && !fixed) misfit('the DecibelFix', bare);
  const volume = fixed ?? bare;
  const limit =
    rule.limit !== undefined && rule.limit > volume.min && rule.limit <= volume.max ? rule.limit : undefined;
  if (limit !== rule.limit) misfit(`volume-limit = ${rule.limit ?? ''}`, volume);
  if (rule.volume === 'merge')
    return { slider: { volume, limit, masks: masksOf(volume, rule, hasOwnOrder) } };

  const step = rule.volume === 'off' ? volume.min : rule.volume === 'zero' ? unityStep(volume) : rule.volume;
  if (step === undefined) voice.explain(`${labelOf(rule)} has no dB scale, so it is not set to 0 dB`);
  else if (step < bare.min || step > bare.max) misfit(`volume = ${step}`, bare);
  else return { settings: [{ part: 'volume', control: volume, value: Math.min(step, limit ?? step) }] };
  return undefined;
}
