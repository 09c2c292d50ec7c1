// A POD as JSON, in the form that pw-dump prints.
import { keysOfObject, nameOf, type Enumeration } from '../constants/names.js';
import type { ChoicePod, Pod } from '../pod/types.js';
import { PodTypeId } from '../pod/wire.js';
import type { JsonValue } from './node.js';

/** How a caller wants the parts put together. A printer needs to tell 1.0 from 1, which plain values cannot. */
export interface JsonBuilder<Json> {
  literal(value: string | boolean | null): Json;
  integer(value: number | bigint): Json;
  real(value: number): Json;
  /** `inline` marks what pw-dump prints on one line. */
  array(items: Json[], inline: boolean): Json;
  object(entries: [key: string, value: Json][], inline: boolean): Json;
}

/** An Id that belongs to no enumeration, such as the container of a PropInfo, is read as a type. */
const TYPE_NAMES: Enumeration = { '': 0, ...PodTypeId };

const PLAIN: JsonBuilder<JsonValue> = {
  literal: (value) => value,
  integer: Number,
  real: (value) => value,
  array: (items) => items,
  object: (entries) => Object.fromEntries(entries),
};

/** Plain values, with names for keys and Ids. `paramFromJson` reads a param without choices back. */
export function podToJson(pod: Pod): JsonValue {
  return buildJson(pod, PLAIN);
}

/** `names` are those of the Ids in `pod`, where no enclosing object tells them. */
export function buildJson<Json>(pod: Pod, builder: JsonBuilder<Json>, names?: Enumeration): Json {
  const build = (child: Pod): Json => buildJson(child, builder, names);
  switch (pod.type) {
    case 'None':
    case 'Pointer':
      return builder.literal(null);
    case 'Bool':
    case 'String':
      return builder.literal(pod.value);
    case 'Id':
      return builder.literal(nameOf(names ?? TYPE_NAMES, pod.value) ?? unnamed(pod.value));
    case 'Int':
    case 'Long':
    case 'Fd':
      return builder.integer(pod.value);
    case 'Float':
    case 'Double':
      return builder.real(pod.value);
    case 'Bytes':
    case 'Bitmap':
      return builder.array(
        Array.from(pod.value, (byte) => builder.integer(byte)),
        true,
      );
    case 'Rectangle':
    case 'Fraction': {
      const fields = Object.entries<number>({ ...pod.value });
      return builder.object(
        fields.map(([key, value]) => [key, builder.integer(value)]),
        true,
      );
    }
    case 'Array':
      return builder.array(pod.items.map(build), true);
    case 'Struct':
      return builder.array(pod.fields.map(build), false);
    case 'Sequence':
      return builder.array(
        pod.controls.map(({ offset, value }) =>
          builder.object(
            [
              ['offset', builder.integer(offset)],
              ['value', build(value)],
            ],
            false,
          ),
        ),
        false,
      );
    case 'Choice': {
      if (pod.choice === 'None') return build(pod.items[0] ?? { type: 'None' });
      const entries = pod.items.flatMap((item, index): [string, Json][] => {
        const label = choiceLabel(pod.choice, index);
        return label === undefined ? [] : [[label, build(item)]];
      });
      return builder.object(entries, pod.choice === 'Range' || pod.choice === 'Step');
    }
    case 'Object': {
      const entries = pod.properties.map(({ key, value }): [string, Json] => {
        const info = keysOfObject(pod.objectType).find((candidate) => candidate.key === key);
        return [info?.name ?? unnamed(key), buildJson(value, builder, info?.names)];
      });
      return builder.object(entries, false);
    }
  }
}

function unnamed(id: number): string {
  return `id-${id.toString(16).padStart(8, '0')}`;
}

function choiceLabel(choice: ChoicePod['choice'], index: number): string | undefined {
  if (index === 0) return 'default';
  if (choice === 'Enum') return `alt${index}`;
  if (choice === 'Flags') return `flag${index}`;
  return (choice === 'Step' ? ['min', 'max', 'step'] : ['min', 'max'])[index - 1];
}
