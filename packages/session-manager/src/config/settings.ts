import { unknown, type Report } from '@pipeloom/context';
import { Hooks, jsonValue, type JsonEntry, type JsonNode } from '@pipeloom/spa';

type Spec = { readonly description: string } & (
  | { readonly type: 'bool'; readonly default: boolean }
  | { readonly type: 'float'; readonly default: number; readonly min: number; readonly max: number }
  | { readonly type: 'string'; readonly default: string | null }
);

type Switch = Extract<Spec, { type: 'bool' }>;
type Volume = Extract<Spec, { type: 'float' }>;

const flag = (value: boolean, description: string): Switch => ({ description, type: 'bool', default: value });
const volume = (value: number, description: string): Volume => ({
  description,
  type: 'float',
  default: value,
  min: 0,
  max: 1,
});

interface Values {
  'device.restore-profile': boolean;
  'device.restore-routes': boolean;
  'device.routes.default-sink-volume': number;
  'device.routes.default-source-volume': number;
  'linking.allow-moving-streams': boolean;
  'linking.follow-default-target': boolean;
  'node.features.audio.monitor-ports': boolean;
  'node.features.audio.control-port': boolean;
  'node.restore-default-targets': boolean;
  'node.stream.restore-props': boolean;
  'node.stream.restore-target': boolean;
  'node.stream.default-playback-volume': number;
  'node.stream.default-capture-volume': number;
  'node.stream.default-media-role': string | null;
}

export type SettingName = keyof Values;
export type SettingValue = Values[SettingName];

/** In the form in which `wpctl settings` reads it. */
export const SCHEMA: Readonly<Record<SettingName, Spec>> = {
  'device.restore-profile': flag(true, 'Give a card the profile that was last chosen for it'),
  'device.restore-routes': flag(true, 'Give a card the ports and volumes that it last had'),
  'device.routes.default-sink-volume': volume(0.064, "The volume of a card's output that is new"),
  'device.routes.default-source-volume': volume(1, "The volume of a card's input that is new"),
  'linking.allow-moving-streams': flag(true, 'Let mixers move streams through metadata'),
  'linking.follow-default-target': flag(
    true,
    'A stream that names the default as its target follows the default',
  ),
  'node.features.audio.monitor-ports': flag(true, 'Give sinks monitor ports'),
  'node.features.audio.control-port': flag(false, 'Give audio nodes a control port'),
  'node.restore-default-targets': flag(true, 'Remember the default sinks and sources that were chosen'),
  'node.stream.restore-props': flag(true, 'Remember volume and mute for each application'),
  'node.stream.restore-target': flag(true, 'Remember where each application was moved'),
  'node.stream.default-playback-volume': volume(1, 'The volume of a player that has none saved'),
  'node.stream.default-capture-volume': volume(1, 'The volume of a recorder that has none saved'),
  'node.stream.default-media-role': {
    description: 'The media.role of streams that have none',
    type: 'string',
    default: null,
  },
};

export const SETTING_NAMES: readonly SettingName[] = Object.keys(SCHEMA) as SettingName[];

/** Settings of WirePlumber for parts that are not here. */
const FOREIGN =
  /^(bluetooth\.|monitor\.|linking\.role-based\.|node\.filter\.|node\.features\.audio\.no-dsp$)/;

export function isSettingName(name: string): name is SettingName {
  return Object.hasOwn(SCHEMA, name);
}

/** Reads the value of a setting, or says what it must be. */
export function parseSetting(
  name: SettingName,
  node: JsonNode | undefined,
): { value: SettingValue } | { problem: string } {
  const spec = SCHEMA[name];
  const value = node && jsonValue(node);
  if (spec.type === 'bool' && typeof value === 'boolean') return { value };
  if (spec.type === 'string' && (typeof value === 'string' || value === null)) return { value };
  if (spec.type === 'float' && typeof value === 'number' && value >= spec.min && value <= spec.max)
    return { value };
  const wanted =
    spec.type === 'float'
      ? `a number from ${spec.min} to ${spec.max}`
      : spec.type === 'bool'
        ? 'true or false'
        : 'a string';
  return { problem: `"${name}" must be ${wanted}${node ? `, not ${node.text}` : ''}` };
}

/** The valid members of `wireplumber.settings`. */
export function readSettings(entries: readonly JsonEntry[], report: Report): Map<SettingName, SettingValue> {
  const values = new Map<SettingName, SettingValue>();
  for (const { key, value, position } of entries) {
    if (isSettingName(key)) {
      const parsed = parseSetting(key, value);
      if ('value' in parsed) values.set(key, parsed.value);
      else report('error', value.position, parsed.problem);
    } else if (FOREIGN.test(key)) {
      // What is not here is off, so the wish to switch it off is met.
      if (value.text === 'false') continue;
      report('warning', position, `the setting "${key}" is for a feature that pipeloom does not have`);
    } else {
      report('warning', position, unknown('setting', key, SETTING_NAMES));
    }
  }
  return values;
}

/** The settings in effect: those changed at run time win over the config, and that over the defaults. */
export class Settings extends Hooks<{ changed: [] }> {
  #configured: ReadonlyMap<SettingName, SettingValue> = new Map();
  readonly #overrides = new Map<SettingName, SettingValue>();

  get<Name extends SettingName>(name: Name): Values[Name] {
    const layer = [this.#overrides, this.#configured].find((values) => values.has(name));
    return (layer ? layer.get(name) : SCHEMA[name].default) as Values[Name];
  }

  configure(values: ReadonlyMap<SettingName, SettingValue>): void {
    this.#configured = values;
    this.emit('changed');
  }

  /** Undefined goes back to the configured value. */
  override(name: SettingName, value: SettingValue | undefined): void {
    if (value === undefined) this.#overrides.delete(name);
    else this.#overrides.set(name, value);
    this.emit('changed');
  }
}
