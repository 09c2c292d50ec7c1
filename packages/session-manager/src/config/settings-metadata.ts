import { ExportedMetadata, type Core, type MetadataChange } from '@pipeloom/client';
import { logger, unknown } from '@pipeloom/context';
import { tryParseJson } from '@pipeloom/spa';
import type { StateFile } from '../state/state-file.js';
import { isSettingName, parseSetting, SCHEMA, SETTING_NAMES, type Settings } from './settings.js';

const log = logger('s-settings');

const JSON_TYPE = 'Spa:String:JSON';

/** Sets a setting from its JSON text, or with null lets go of it. Returns whether that was valid. */
export function overrideSetting(settings: Settings, name: string, text: string | null): boolean {
  if (!isSettingName(name)) {
    log.warn(unknown('setting', name, SETTING_NAMES));
    return false;
  }
  const parsed = text === null ? { value: undefined } : parseSetting(name, tryParseJson(text));
  if ('value' in parsed) settings.override(name, parsed.value);
  else log.warn(parsed.problem);
  return 'value' in parsed;
}

/** Exports the three Metadata objects through which `wpctl settings` reads, changes and saves settings. */
export function exportSettings(core: Core, settings: Settings, saved: StateFile<string>): void {
  const schema = new ExportedMetadata(core, 'schema-sm-settings');
  const persistent = new ExportedMetadata(core, 'persistent-sm-settings');
  const current = new ExportedMetadata(core, 'sm-settings');
  const publish = (): void => {
    for (const name of SETTING_NAMES) current.set(0, name, toJson(settings.get(name)), JSON_TYPE);
  };
  for (const name of SETTING_NAMES) schema.set(0, name, toJson(SCHEMA[name]), JSON_TYPE);
  for (const [name, text] of saved.entries()) persistent.set(0, name, text, JSON_TYPE);
  publish();

  const namesIn = ({ subject, key }: MetadataChange): readonly string[] =>
    subject !== 0 ? [] : key === null ? SETTING_NAMES : [key];
  current.on('changed', (change) => {
    for (const name of namesIn(change)) {
      if (!overrideSetting(settings, name, change.value)) current.set(0, name, null);
    }
    publish();
  });
  persistent.on('changed', (change) => {
    for (const name of namesIn(change)) {
      if (change.value === null) saved.delete(name);
      else if (overrideSetting(settings, name, change.value)) saved.set(name, change.value);
      else persistent.set(0, name, saved.get(name) ?? null, JSON_TYPE);
    }
  });
  core.on('closed', settings.on('changed', publish));
  core.on(
    'closed',
    saved.on('dropped', (name) => {
      persistent.set(0, name, null);
      overrideSetting(settings, name, null);
    }),
  );
}

/** Every number among the settings is a float, which WirePlumber's tools tell by its point. */
function toJson(value: unknown): string {
  return JSON.stringify(value).replace(/(?<=^|":)\d+(?=$|[,}])/g, '$&.0');
}
