import { setLogLevel } from '@pipeloom/context';
import { CORE_ID } from '@pipeloom/protocol';
import { dictOf } from '@pipeloom/spa';
import type { Settings } from '../clock/settings.js';
import type { Registry } from '../core/registry.js';
import { Metadata } from './metadata.js';

/** Makes the `settings` metadata, through which clients change the clock and the log level. */
export function exportSettings(registry: Registry, settings: Settings, changed: () => void): void {
  const metadata = new Metadata(registry, dictOf({ 'metadata.name': 'settings' }));
  const level = settings.props.get('log.level') ?? '2';
  for (const [key, value] of [['log.level', level], ...settings.entries()] as const) {
    metadata.apply({ subject: CORE_ID, key, type: '', value });
  }
  metadata.hooks.on('changed', ({ subject, key, value }) => {
    if (subject !== CORE_ID) return;
    if (key === 'log.level' || key === null) setLogLevel(value ?? level);
    for (const name of key === null ? settings.entries().map(([known]) => known) : [key])
      settings.set(name, value);
    changed();
  });
  metadata.publish();
}
