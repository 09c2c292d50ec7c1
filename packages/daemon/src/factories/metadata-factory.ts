import { logger } from '@pipeloom/context';
import { CORE_ID, Metadata as Spec } from '@pipeloom/protocol';
import { declareKey, dictInt, jsonToDict, kind, tryParseJson } from '@pipeloom/spa';
import { acceptImplementation, Factory, tie } from '../core/factory.js';
import type { Module } from '../core/module.js';
import { Metadata } from '../metadata/metadata.js';

const log = logger('mod.metadata');

const VALUES = declareKey('object', 'metadata.values', kind.text);

/** A client implements the object that it asks for. One from the config lives in the daemon. */
export function addMetadataFactory(module: Module): Factory {
  return new Factory(module, 'metadata', Spec, 'metadata.name=<name> metadata.values=[…]', (given, order) => {
    if (!order) return fill(new Metadata(module.registry, given));
    const { resource, props } = acceptImplementation(given, order);
    const metadata = new Metadata(module.registry, props, resource);
    tie(metadata, resource);
    metadata.publish();
  });
}

function fill(metadata: Metadata): void {
  metadata.publish();
  const written = VALUES.read(metadata.props);
  if (written === undefined) return;
  const values = tryParseJson(written);
  if (values?.kind !== 'array') return log.warn('metadata.values has no effect: it must be a list, in "[ ]"');
  for (const item of values.items) {
    const entry = jsonToDict(item);
    const [key = null, type = null, value = null] = ['key', 'type', 'value'].map((name) => entry.get(name));
    if (key === null) log.warn(`an item of metadata.values has no key, and is skipped: ${item.text}`);
    else metadata.apply({ subject: dictInt(entry, 'id') ?? CORE_ID, key, type, value });
  }
}
