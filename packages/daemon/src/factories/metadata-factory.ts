import { CORE_ID, Metadata as Spec } from '@pipeloom/protocol';
import { dictInt, jsonToDict, tryParseJson } from '@pipeloom/spa';
import { acceptImplementation, Factory, tie } from '../core/factory.js';
import type { Module } from '../core/module.js';
import { Metadata } from '../metadata/metadata.js';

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
  const values = tryParseJson(metadata.props.get('metadata.values'));
  for (const item of values?.kind === 'array' ? values.items : []) {
    const entry = jsonToDict(item);
    const [key = null, type = null, value = null] = ['key', 'type', 'value'].map((name) => entry.get(name));
    if (key !== null) metadata.apply({ subject: dictInt(entry, 'id') ?? CORE_ID, key, type, value });
  }
}
