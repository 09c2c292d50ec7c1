import { expect, test } from '@jest/globals';
import { declareKey, dictOf, kind } from '@pipeloom/spa';

const readAs = (valueKind, text) => declareKey('object', 'k', valueKind).read(dictOf({ k: text }));

test.each([
  [kind.boolean, '1', true],
  [kind.boolean, 'yes', false],
  [kind.boolean, undefined, undefined],
  [kind.integer(0, 15), '0xf', 15],
  [kind.integer(0, 15), '16', undefined],
  [kind.integer(0, 15), '1.5', undefined],
  [kind.clamped(kind.integer(0, 15)), '16', 15],
  [kind.number(0, 1), '', undefined],
  [kind.fraction, '256/48000', { num: 256, denom: 48000 }],
  [kind.oneOf('a', 'b'), 'c', undefined],
  [kind.listOf(kind.integer()), '1, 2', [1, 2]],
  [kind.listOf(kind.integer()), '[ 1 x ]', undefined],
  [kind.positions, '[ FL XX ]', ['FL', 'UNK']],
  [kind.sampleFormat, 'S16', 'S16LE'],
])('read %#: %s', (valueKind, text, value) => {
  expect(readAs(valueKind, text)).toEqual(value);
});

test('check names the key, what it must be and what it is', () => {
  const key = declareKey('object', 'k', kind.clamped(kind.integer(1, 64)));
  expect(() => key.check(dictOf({ k: 65 }))).toThrow('k must be a whole number from 1 to 64, not 65');
  expect([key.check(dictOf({ k: 2 })), key.check(dictOf())]).toEqual([2, undefined]);
});

test.each([
  [kind.text, 'x', undefined],
  [kind.boolean, 'true', 'yes'],
  [kind.positions, 'FL,FR', 'FL,XX'],
  [kind.sampleFormat, 'F32', 'F33'],
  [kind.listOf(kind.oneOf('a')), '[ a ]', '[ b ]'],
  [kind.number(0, 1), '0.5', '2'],
])('kind %# judges the same after a trip through JSON', (original, good, bad) => {
  const copy = kind.fromSpec(JSON.parse(JSON.stringify(original.spec)));
  expect([copy.expected, copy.parse(good)]).toEqual([original.expected, original.parse(good)]);
  if (bad !== undefined) expect(copy.parse(bad)).toBeUndefined();
});
