import { expect, test } from '@jest/globals';
import {
  encodePod,
  JsonSyntaxError,
  jsonToDict,
  jsonValue,
  paramFromJson,
  ParamId,
  parseJson,
  parseJsonObject,
  podFromJson,
} from '@pipeloom/spa';
import { fuzzRuns } from '@pipeloom/testkit';
import fc from 'fast-check';

test('strict JSON means what it means to JSON.parse', () => {
  fc.assert(
    fc.property(
      fc.json({ maxDepth: 3 }),
      (text) => JSON.stringify(jsonValue(parseJson(text))) === JSON.stringify(JSON.parse(text)),
    ),
    fuzzRuns(1000),
  );
});

test('any text gives a value or a syntax error with its place', () => {
  const token = fc.oneof(
    fc.constantFrom(...'{}[]:=,"\\#\n\r '.split(''), 'null', '1e9', '\\u12', 'volume', 'params', '__proto__'),
    fc.string({ maxLength: 3, unit: 'binary' }),
  );
  const property = fc.property(fc.array(token, { maxLength: 24 }), (tokens) => {
    try {
      const object = parseJsonObject(tokens.join(''));
      jsonToDict(object);
      encodePod(podFromJson(object));
      return paramFromJson(ParamId.Props, object).id === ParamId.Props;
    } catch (error) {
      return error instanceof JsonSyntaxError
        ? error.position.line >= 1
        : (error as Error).name === 'PodError';
    }
  });
  fc.assert(property, fuzzRuns(3000));
});

test('nesting past the limit is refused', () => {
  expect(() => parseJson('['.repeat(100_000))).toThrow(/nest|deep/);
});
