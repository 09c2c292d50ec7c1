// The values that two choices both allow.
import * as pod from './build.js';
import { compareValues, podEquals } from './compare.js';
import type { ChoicePod, Pod, ScalarPod } from './types.js';

interface Span {
  readonly kind: 'span';
  readonly min: ScalarPod;
  readonly max: ScalarPod;
  readonly step: ScalarPod | undefined;
}

/** What a value or a choice allows. */
type Domain = { readonly preferred: ScalarPod } & (
  { readonly kind: 'one' | 'list'; readonly values: readonly ScalarPod[] } | { readonly kind: 'flags' } | Span
);

/** Undefined if they share nothing. The default of `first` stays where it is still allowed. */
export function intersect(first: Pod, second: Pod): Pod | undefined {
  const a = domainOf(first);
  const b = domainOf(second);
  if (!a || !b) return podEquals(first, second) ? first : undefined;
  if (a.preferred.type !== b.preferred.type) return undefined;
  if (a.kind === 'flags' || b.kind === 'flags') {
    const fits = [a, b].every(({ kind }) => kind === 'flags' || kind === 'one');
    return fits ? commonFlags(a.preferred, b.preferred) : undefined;
  }
  if (a.kind !== 'span') {
    const values = a.values.filter((value) =>
      b.kind === 'span' ? spans(b, value) : includes(b.values, value),
    );
    return a.kind === 'one' ? values[0] : listOf(a.preferred, values);
  }
  return b.kind === 'span'
    ? commonSpan(a.preferred, a, b)
    : listOf(
        a.preferred,
        b.values.filter((value) => spans(a, value)),
      );
}

function domainOf(value: Pod): Domain | undefined {
  if (value.type !== 'Choice') {
    return 'value' in value ? { kind: 'one', preferred: value, values: [value] } : undefined;
  }
  const [preferred, ...rest] = value.items;
  if (!preferred) return undefined;
  if (value.choice === 'Flags') return { kind: 'flags', preferred };
  if (value.choice === 'Enum' && rest.length > 0) return { kind: 'list', preferred, values: rest };
  const [min, max, step] = rest;
  if (value.choice === 'None' || !min || !max) return { kind: 'one', preferred, values: [preferred] };
  return { kind: 'span', preferred, min, max, step: value.choice === 'Step' ? step : undefined };
}

function includes(values: readonly ScalarPod[], value: ScalarPod): boolean {
  return values.some((other) => compareValues(other, value) === 0);
}

function listOf(preferred: ScalarPod, values: readonly ScalarPod[]): ChoicePod | undefined {
  return values[0] && pod.oneOf(includes(values, preferred) ? preferred : values[0], values);
}

/** Rectangles are bounded in each dimension. */
function bound(pick: (a: number, b: number) => number, a: ScalarPod, b: ScalarPod): ScalarPod {
  if (a.type === 'Rectangle' && b.type === 'Rectangle') {
    return pod.rectangle(pick(a.value.width, b.value.width), pick(a.value.height, b.value.height));
  }
  return pick(compareValues(a, b), 0) === 0 ? b : a;
}

function clamp(value: ScalarPod, min: ScalarPod, max: ScalarPod): ScalarPod {
  return bound(Math.min, max, bound(Math.max, min, value));
}

function spans({ min, max, step }: Span, value: ScalarPod): boolean {
  const inside = [bound(Math.max, min, value), bound(Math.min, max, value)].every(
    (bounded) => compareValues(bounded, value) === 0,
  );
  return inside && (!step || isMultiple(value, step));
}

function isMultiple(value: ScalarPod, step: ScalarPod): boolean {
  if (value.type === 'Int' && step.type === 'Int') return value.value % (step.value || 1) === 0;
  if (value.type === 'Long' && step.type === 'Long') return value.value % (step.value || 1n) === 0n;
  if (value.type !== 'Rectangle' || step.type !== 'Rectangle') return false;
  return (
    value.value.width % (step.value.width || 1) === 0 && value.value.height % (step.value.height || 1) === 0
  );
}

function commonSpan(preferred: ScalarPod, a: Span, b: Span): ChoicePod | undefined {
  const min = bound(Math.max, a.min, b.min);
  const max = bound(Math.min, a.max, b.max);
  const empty = !spans({ kind: 'span', min, max, step: undefined }, min);
  return empty ? undefined : pod.range(clamp(preferred, min, max), min, max);
}

function commonFlags(a: ScalarPod, b: ScalarPod): ChoicePod | undefined {
  if (a.type === 'Int' && b.type === 'Int' && a.value & b.value) return pod.flags(a.value & b.value);
  if (a.type === 'Long' && b.type === 'Long' && a.value & b.value)
    return pod.choice('Flags', pod.long(a.value & b.value));
  return undefined;
}
