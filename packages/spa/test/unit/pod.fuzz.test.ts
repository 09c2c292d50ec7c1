import { expect, test } from '@jest/globals';
import {
  decodePod,
  encodePod,
  filterPod,
  fixatePod,
  get,
  MAX_POD_DEPTH,
  ObjectType,
  pod,
  type Pod,
  podEquals,
  podSize,
  podToJson,
} from '@pipeloom/spa';
import { fuzzRuns } from '@pipeloom/testkit';
import fc from 'fast-check';

const word = fc.integer({ min: 0, max: 2 ** 32 - 1 });
const scalar = fc.oneof(
  fc.constant(pod.none),
  fc.boolean().map(pod.bool),
  word.map(pod.id),
  fc.integer().map(pod.int),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(pod.long),
  fc.float({ noNaN: true }).map(pod.float),
  fc.double({ noNaN: true }).map(pod.double),
  fc.string({ maxLength: 9 }).map(pod.string),
  fc.uint8Array({ maxLength: 9 }).map(pod.bytes),
  fc.tuple(word, word).map(([a, b]) => pod.rectangle(a, b)),
  fc.tuple(word, word).map(([a, b]) => pod.fraction(a, b)),
);
const small = fc.integer({ min: 0, max: 12 });
const intChoice = fc.oneof(
  small.map(pod.int),
  fc.tuple(small, small).map(([a, b]) => pod.intRange(a, Math.min(a, b), Math.max(a, b))),
  fc.array(small.map(pod.int), { minLength: 1, maxLength: 4 }).map((items) => pod.oneOf(items[0], items)),
);
const anyPod = fc.letrec<{ pod: Pod }>((tie) => ({
  pod: fc.oneof(
    { maxDepth: 3 },
    scalar,
    intChoice,
    fc.array(fc.integer(), { maxLength: 4 }).map(pod.ints),
    fc.array(tie('pod'), { maxLength: 3 }).map((fields) => pod.struct(...fields)),
    fc.array(tie('pod'), { maxLength: 3 }).map((values) => pod.object(ObjectType.Props, 2, { ...values })),
    fc
      .array(tie('pod'), { maxLength: 2 })
      .map((values) => pod.sequence(values.map((value, offset) => ({ offset, controlType: 1, value })))),
  ),
})).pod;

test('a POD comes back as it was written', () => {
  fc.assert(
    fc.property(
      anyPod,
      (value) =>
        encodePod(decodePod(encodePod(value))).equals(encodePod(value)) &&
        podEquals(decodePod(encodePod(value)), value),
    ),
    fuzzRuns(1000),
  );
});

test('damaged bytes give a PodError, or a POD that all the other functions can take', () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.integer({ min: 0, max: 24 }), word)), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.property(anyPod, damage, fc.nat(), (value, changes, cut) => {
    const bytes = encodePod(value);
    for (const [at, changed] of changes) bytes.writeUInt32LE(changed, (at % (bytes.length / 4)) * 4);
    let read: Pod;
    try {
      read = decodePod(cut % 4 === 0 ? bytes.subarray(0, cut % bytes.length) : bytes);
    } catch (error) {
      return (error as Error).name === 'PodError';
    }
    JSON.stringify(podToJson(read));
    filterPod(read, value);
    filterPod(read, read);
    if (read.type === 'Object') fixatePod(read);
    return encodePod(read).length === podSize(read);
  });
  fc.assert(property, fuzzRuns(2000));
});

test('a filter lets through exactly what both sides allow', () => {
  const allows = (choice: Pod | undefined, value: number): boolean => {
    if (choice?.type !== 'Choice') return get.int(choice) === value;
    const [first, ...rest] = choice.items.map((item) => get.int(item)!);
    return choice.choice === 'Range'
      ? value >= rest[0] && value <= rest[1]
      : choice.choice === 'None'
        ? first === value
        : rest.includes(value);
  };
  const property = fc.property(intChoice, intChoice, small, (a, b, value) => {
    const both = filterPod(
      pod.object(ObjectType.Format, 3, { 1: a }),
      pod.object(ObjectType.Format, 3, { 1: b }),
    );
    const chosen = both && get.int(fixatePod(both), 1)!;
    return (
      allows(get.value(both, 1), value) === (allows(a, value) && allows(b, value)) &&
      (chosen === undefined || (allows(a, chosen) && allows(b, chosen)))
    );
  });
  fc.assert(property, fuzzRuns(2000));
});

test('nesting past the limit is refused', () => {
  const nested = (depth: number): Pod => (depth === 0 ? pod.none : pod.struct(nested(depth - 1)));
  expect(() => decodePod(encodePod(nested(MAX_POD_DEPTH + 5)))).toThrow(`${MAX_POD_DEPTH}`);
});
