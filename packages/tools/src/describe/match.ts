// How a word on the command line of pw-dump or pw-cli picks objects.
import type { Global, Kind } from '@pipeloom/client';
import picomatch from 'picomatch';

const NAME_KEYS: Partial<Record<Kind, string>> = {
  Core: 'core.name',
  Client: 'application.name',
  Module: 'module.name',
  Factory: 'factory.name',
  Device: 'device.name',
  Node: 'node.name',
  Port: 'port.name',
  Metadata: 'metadata.name',
};

/** A decimal or hexadecimal id. */
export function parseId(word: string): number | undefined {
  return /^(\d+|0x[\da-f]+)$/i.test(word) ? Number(word) : undefined;
}

/** A pattern is a part of the type, the serial, or a glob for the name or the path. */
export function matcher(pattern: string): (object: Global) => boolean {
  if (pattern === '') return () => true;
  const glob = picomatch(pattern, { bash: true, dot: true, nobrace: true, nonegate: true });
  return ({ kind, type, globalProps }) =>
    type.includes(pattern) ||
    globalProps.get('object.serial') === pattern ||
    ['object.path', NAME_KEYS[kind]].some((key) => key !== undefined && glob(globalProps.get(key) ?? ''));
}
