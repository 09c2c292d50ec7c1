// Readers for objects and lists inside arguments.
import { objectIn } from '@pipeloom/context';
import { type JsonNode, type JsonObject, JsonSyntaxError, type ValueKind } from '@pipeloom/spa';
import { invalid, readArguments, readEach, type Reader, readValue, type Shape } from './declare.js';

/** For a value that is judged later, by what it names. */
export const AS_WRITTEN: Reader<JsonNode> = { expected: 'anything', read: (node) => node };

/** An object, or a string that holds one. */
export const OBJECT: Reader<JsonObject> = {
  expected: 'an object',
  read(node, key) {
    if (node.kind === 'array') throw invalid(node, `${key} must be an object, in "{ }"`);
    return objectIn(node);
  },
};

/** For an object that the module can do without. Anything else is reported, and counts as empty. */
export const OBJECT_OR_SKIPPED: Reader<JsonObject> = {
  expected: 'an object',
  read(node, key, { report }) {
    let detail = '';
    try {
      if (node.kind !== 'array') return objectIn(node);
    } catch (error) {
      if (!(error instanceof JsonSyntaxError)) throw error;
      detail = ` (${error.message})`;
    }
    report('error', node.position, `${key} must be an object, in "{ }"${detail}; it is skipped`);
    return { kind: 'object', entries: [], position: node.position, text: '' };
  },
};

/** An object with just these keys. */
export function objectOf<Values>(shape: Shape<Values>): Reader<Values> {
  return {
    expected: 'an object',
    read: (node, key, reading) =>
      readArguments(shape, OBJECT.read(node, key, reading), reading, `key of ${key}`),
  };
}

export function listOf<Item>(item: Reader<Item> | ValueKind<Item>): Reader<Item[]> {
  return {
    expected: 'a list',
    read(node, key, reading) {
      if (node.kind !== 'array') throw invalid(node, `${key} must be a list, in "[ ]"`);
      return readEach(node.items, (each) => readValue(item, each, key, reading));
    },
  };
}
