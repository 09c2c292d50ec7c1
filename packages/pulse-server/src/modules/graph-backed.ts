// Pulse modules whose work is done by a module of the graph.
import { loadModule, type ModuleName } from '@pipeloom/modules';
import { type Dict, type DictInit, dictOf, parseJsonObject } from '@pipeloom/spa';
import type { DeviceKind } from '../remote/remote.js';
import type { ModuleHost, ModuleType } from './module-type.js';

export type Arguments = Readonly<Record<string, unknown>>;

/** `translate` turns Pulse's arguments into those of the graph's module. */
export function backedBy(
  name: ModuleName,
  translate: (host: ModuleHost) => Arguments,
): NonNullable<ModuleType['build']> {
  return async (host, { remote }) => {
    const text = JSON.stringify(translate(host), (_key, value: unknown) =>
      value instanceof Map ? (Object.fromEntries(value) as object) : value,
    );
    const context = {
      core: remote.core,
      config: host.config,
      props: { 'pulse.module.id': host.index },
    };
    const module = await loadModule(name, context, parseJsonObject(text));
    module.on('failed', (error) => host.end(error.message));
    return module;
  };
}

/** The properties that take a module's stream to the device that an argument names. */
export function aimAt(name: string | undefined): DictInit {
  if (name === '@DEFAULT_MONITOR@') return { 'stream.capture.sink': true };
  if (name === undefined || name.startsWith('@DEFAULT_')) return {};
  return {
    'target.object': name.replace(/\.monitor$/, ''),
    'stream.capture.sink': name.endsWith('.monitor') || undefined,
  };
}

/** The name, description and properties of the sink or source that a module makes. */
export function deviceProps(
  { args }: ModuleHost,
  kind: DeviceKind,
  usualName: string,
  description: string,
): Dict {
  const usual = { 'node.name': args.text(`${kind}_name`) ?? usualName, 'node.description': description };
  return dictOf(
    usual,
    { 'media.class': kind === 'sink' ? 'Audio/Sink' : 'Audio/Source' },
    args.props(`${kind}_properties`),
  );
}

export function remixProps({ args }: ModuleHost): DictInit {
  return { 'stream.dont-remix': args.bool('remix') === false || undefined };
}
