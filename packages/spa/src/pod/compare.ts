import { isDeepStrictEqual } from 'node:util';
import * as get from './get.js';
import type { Pod, ScalarPod } from './types.js';

/**
 * Whether two PODs say the same. A `None` choice equals its value, and the order and flags of an object's
 * properties and its id do not count, so a fixated EnumFormat equals the Format made from it.
 */
export function podEquals(first: Pod | null | undefined, second: Pod | null | undefined): boolean {
  const a = get.value(first);
  const b = get.value(second);
  if (!a || !b) return a === b;
  if (a.type === 'Object' && b.type === 'Object') {
    return (
      a.objectType === b.objectType &&
      a.properties.length === b.properties.length &&
      a.properties.every(({ key, value }) => podEquals(value, get.property(b, key)?.value))
    );
  }
  if (a.type === 'Struct' && b.type === 'Struct') return podListEquals(a.fields, b.fields);
  if (a.type === 'Array' && b.type === 'Array') return podListEquals(a.items, b.items);
  if (a.type === 'Choice' && b.type === 'Choice')
    return a.choice === b.choice && podListEquals(a.items, b.items);
  if (a.type !== b.type) return false;
  return 'value' in a && 'value' in b ? compareValues(a, b) === 0 : isDeepStrictEqual(a, b);
}

export function podListEquals(a: readonly Pod[], b: readonly Pod[]): boolean {
  return a.length === b.length && a.every((item, index) => podEquals(item, b[index]));
}

/** Orders two scalars of one type: below, at or above zero. Rectangles go by area, then by width. */
export function compareValues(a: ScalarPod, b: ScalarPod): number {
  if (a.type === 'None' || b.type === 'None') return 0;
  if (a.type === 'Fraction' && b.type === 'Fraction') {
    return order(BigInt(a.value.num) * BigInt(b.value.denom), BigInt(b.value.num) * BigInt(a.value.denom));
  }
  if (a.type === 'Rectangle' && b.type === 'Rectangle') {
    const [x, y] = [a.value, b.value];
    return (
      order(x.width * x.height, y.width * y.height) || order(x.width, y.width) || order(x.height, y.height)
    );
  }
  if (ArrayBuffer.isView(a.value) && ArrayBuffer.isView(b.value)) return Buffer.compare(a.value, b.value);
  return order(a.value, b.value);
}

function order<Value>(a: Value, b: Value): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
