// The session manager's settings. It keeps their schema, their values and the saved values as metadata.
import { type GraphView, setMetadata } from '@pipeloom/client';
import { jsonMember, type JsonNode, tryParseJson } from '@pipeloom/spa';
import { orNull } from '../cli/text.js';

export type SettingsAction = 'save' | 'delete' | 'reset';

const VALUES = 'sm-settings';
const SAVED = 'persistent-sm-settings';
const SCHEMA = 'schema-sm-settings';

const TYPES = new Map<string, { name: string; fits: (value: JsonNode) => boolean }>([
  ['bool', { name: 'Boolean', fits: (value) => value.kind === 'scalar' && typeof value.value === 'boolean' }],
  ['int', { name: 'Integer', fits: (value) => value.kind === 'scalar' && Number.isInteger(value.value) }],
  ['float', { name: 'Float', fits: (value) => value.kind === 'scalar' && typeof value.value === 'number' }],
  ['string', { name: 'String', fits: (value) => value.kind === 'scalar' }],
  ['array', { name: 'Array', fits: (value) => value.kind === 'array' }],
  ['object', { name: 'Object', fits: (value) => value.kind === 'object' }],
]);

class Setting {
  readonly #view: GraphView;
  readonly #key: string;

  constructor(view: GraphView, key: string) {
    this.#view = view;
    this.#key = key;
    if (this.#read(SCHEMA) === undefined)
      throw new Error(`there is no setting '${key}' (see wpctl settings)`);
  }

  describe(): string[] {
    const [min, max, saved] = [this.#spec('min'), this.#spec('max'), this.#read(SAVED)];
    return [
      `- Name: ${this.#key}`,
      `  Desc: ${orNull(this.#spec('description'))}`,
      `  Type: ${TYPES.get(this.#spec('type') ?? '')?.name ?? 'Unknown'}`,
      `  Default: ${this.#default()}${min && max ? `\t[Min: ${min}, Max: ${max}]` : ''}`,
      `  Value: ${this.#value()}${saved === undefined ? '' : `\t[Saved: ${saved}]`}`,
      '',
    ];
  }

  summary(): string {
    const saved = this.#read(SAVED);
    return `Value: ${this.#value()}${saved === undefined ? '' : ` (Saved: ${saved})`}`;
  }

  async set(text: string, save: boolean): Promise<void> {
    const value = tryParseJson(text);
    const type = TYPES.get(this.#spec('type') ?? '');
    const [min = '-Infinity', max = 'Infinity'] = [this.#spec('min'), this.#spec('max')];
    const failure = `${this.#key} cannot be ${text}`;
    if (!value || !type?.fits(value)) throw new Error(`${failure}: its type is ${type?.name ?? 'unknown'}`);
    if (Number(text) < Number(min) || Number(text) > Number(max))
      throw new Error(`${failure}: it goes from ${min} to ${max}`);
    await this.#write(VALUES, text);
    if (save) await this.#write(SAVED, text);
  }

  act(action: SettingsAction): Promise<void> {
    if (action === 'reset') return this.#write(VALUES, this.#default());
    return this.#write(SAVED, action === 'save' ? this.#value() : null);
  }

  #value(): string {
    return this.#read(VALUES) ?? this.#default();
  }

  #default(): string {
    const node = jsonMember(tryParseJson(this.#read(SCHEMA)), 'default');
    return node?.kind === 'scalar' && typeof node.value === 'string'
      ? JSON.stringify(node.value)
      : (node?.text ?? 'null');
  }

  #spec(member: string): string | undefined {
    return jsonMember(tryParseJson(this.#read(SCHEMA)), member)?.text;
  }

  #read(name: string): string | undefined {
    return this.#view.metadata(name)?.metadata.get(0, this.#key);
  }

  #write(name: string, value: string | null): Promise<void> {
    return setMetadata(this.#view, name, 0, this.#key, value);
  }
}

/** Does what `wpctl settings` was asked, and resolves with the lines to print. */
export async function settings(
  view: GraphView,
  key?: string,
  value?: string,
  action?: SettingsAction,
): Promise<string[]> {
  const keys = view
    .metadata(VALUES)
    ?.metadata.entries()
    .map((entry) => entry.key);
  if (!keys) throw new Error('there are no settings: is a session manager running?');
  const done = { save: 'Saved', delete: 'Deleted', reset: 'Reset' };

  if (key === undefined) {
    const all = keys
      .filter((name) => view.metadata(SCHEMA)?.metadata.get(0, name))
      .map((name) => new Setting(view, name));
    if (!action) return ['Settings:', '', ...all.flatMap((setting) => setting.describe())];
    await Promise.all(all.map((setting) => setting.act(action)));
    process.stderr.write(`${done[action]} all ${action === 'delete' ? 'saved ' : ''}settings\n`);
    return [];
  }
  const setting = new Setting(view, key);
  if (value !== undefined && (action ?? 'save') === 'save') {
    await setting.set(value, action === 'save');
    return [`Updated ${action ? 'and saved ' : ''}setting '${key}' to: ${value}`];
  }
  if (!action) return [setting.summary()];
  await setting.act(action);
  return [`${done[action]} setting '${key}' successfully`];
}
