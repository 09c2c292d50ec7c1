// Arguments that are properties of a module's nodes.
import { checkProperty } from '@pipeloom/context';
import { type Dict, type JsonObject, jsonToDict, kind } from '@pipeloom/spa';
import {
  type Argument,
  noEffect,
  type Reader,
  type Reading,
  reportUnread,
  type Unread,
  withDefault,
} from './declare.js';
import { OBJECT, OBJECT_OR_SKIPPED } from './nested.js';

export const isFalse = (text: string): boolean => kind.boolean.parse(text) === false;

/** For nodes that hand their sound straight to one another. */
export const AT_GRAPH_FORMAT: Unread = {
  'audio.rate': ["the module runs at the graph's rate", (text, { rate }) => [0, rate].includes(Number(text))],
  'audio.format': ['the module works in 32-bit floats', (text) => text.startsWith('F32')],
};

/**
 * A bad value is handed on too, since its reader knows best what to make of it. `node.autoconnect = no` counts as
 * false there, while skipping it would link the node to a microphone.
 */
export function readProperties(object: JsonObject, reading: Reading, unread: Unread = {}): Dict {
  for (const entry of object.entries) {
    if (checkProperty(entry, ['object'], reading.report)) reportUnread(unread, entry, reading);
  }
  return jsonToDict(object);
}

function properties(unread?: Unread): Reader<Dict> {
  return {
    expected: 'an object of properties',
    read(node, key, reading) {
      // A string that cannot be read may be what keeps the node off the microphone, so it is not skipped.
      const reader = node.kind === 'array' ? OBJECT_OR_SKIPPED : OBJECT;
      return readProperties(reader.read(node, key, reading), reading, unread);
    },
  };
}

/** An argument such as `capture.props`. */
export function propertiesIn(key: string, unread?: Unread): Argument<Dict> {
  return withDefault(key, properties(unread), new Map());
}

/** The arguments that are properties for all nodes of the module. */
export function commonProperties(unread?: Unread): Argument<Dict> {
  const remote = noEffect({
    'remote.name': [
      'a module joins the daemon of the process that loads it',
      (text) => text === 'internal' || text === 'pipewire-0',
    ],
  });
  return {
    keys: remote.keys,
    others: /^(audio|media|node|resample|target\.object|stream\.capture)\b/,
    read(given, reading) {
      remote.read(given, reading);
      const entries = given.entries.filter(({ key }) => !remote.keys.includes(key));
      return readProperties({ ...given, entries }, reading, unread);
    },
  };
}
