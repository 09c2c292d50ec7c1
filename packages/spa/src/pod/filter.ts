// Negotiation: narrowing one param by another, then settling on single values.
import { PropertyFlag } from '../constants/graph.js';
import { podEquals } from './compare.js';
import * as get from './get.js';
import { intersect } from './intersect.js';
import type { ObjectPod, Pod, PodProperty } from './types.js';

/**
 * What both PODs allow, or undefined if that is nothing. The defaults and the order of `pod` win. A property
 * that only one side has is kept, unless it is flagged as mandatory: then nothing matches.
 */
export function filterPod<Kind extends Pod>(pod: Kind, filter: Pod | null | undefined): Kind | undefined;
export function filterPod(pod: Pod, filter: Pod | null | undefined): Pod | undefined {
  if (!filter || filter.type === 'None') return pod;
  if (pod.type === 'Object' && filter.type === 'Object') return filterObject(pod, filter);
  if (pod.type === 'Struct' && filter.type === 'Struct') {
    const fields = pod.fields.map((field, index) => filterPod(field, filter.fields[index]));
    return fields.every((field) => field !== undefined) ? { type: 'Struct', fields } : undefined;
  }
  return podEquals(pod, filter) ? pod : undefined;
}

function filterObject(pod: ObjectPod, filter: ObjectPod): ObjectPod | undefined {
  const alone = (property: PodProperty): PodProperty | undefined =>
    property.flags & PropertyFlag.Mandatory ? undefined : property;
  const properties = [
    ...pod.properties.map((own) => {
      const other = get.property(filter, own.key);
      if (!other) return alone(own);
      const value = intersect(own.value, other.value);
      return value && { key: own.key, flags: own.flags & other.flags, value };
    }),
    ...filter.properties.filter(({ key }) => !get.property(pod, key)).map(alone),
  ];
  return properties.every((property) => property !== undefined) ? { ...pod, properties } : undefined;
}

/** Replaces each choice by its default, except those flagged DontFixate. `id` renames the param. */
export function fixatePod(pod: ObjectPod, id: number = pod.id): ObjectPod {
  const properties = pod.properties.map((property) =>
    property.flags & PropertyFlag.DontFixate
      ? property
      : { ...property, value: get.preferred(property.value) ?? property.value },
  );
  return { ...pod, id, properties };
}

export function isFixated(pod: ObjectPod): boolean {
  return pod.properties.every(({ value }) => value.type !== 'Choice' || value.choice === 'None');
}
