import type { ExportedMetadata } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { Hooks, jsonMember, tryParseJson } from '@pipeloom/spa';
import type { Policy } from '../config/policy.js';
import type { Successors } from '../devices/monitor/former-nodes.js';
import type { ManagedNode } from '../nodes/managed-node.js';
import type { StateFile } from '../state/state-file.js';
import { DEFAULT_STEPS } from './choose-default.js';

const log = logger('s-default-nodes');

/** The kinds of default, each with the media classes that can be one. */
const CLASSES: Readonly<Record<DefaultKind, readonly string[]>> = {
  'audio.sink': ['Audio/Sink', 'Audio/Duplex'],
  'audio.source': ['Audio/Source', 'Audio/Source/Virtual', 'Audio/Duplex', 'Audio/Sink'],
  'video.source': ['Video/Source', 'Video/Source/Virtual'],
};
export type DefaultKind = 'audio.sink' | 'audio.source' | 'video.source';
const KINDS = Object.keys(CLASSES) as DefaultKind[];

const HISTORY_LENGTH = 32;
const JSON_TYPE = 'Spa:String:JSON';

export interface DefaultChoice {
  readonly node: ManagedNode;
  /** Completes "It is the default because". */
  readonly reason: string;
}

export interface DefaultsEvents {
  changed: [kind: DefaultKind, previous: ManagedNode | undefined];
  /** Someone has written to the metadata, so `update` is due. */
  stale: [];
}

/** The kind of default that a stream follows, such as `audio.sink`. */
export function defaultKindOf(stream: ManagedNode): string {
  return `${stream.media.toLowerCase()}.${stream.targetFlow === 'input' ? 'sink' : 'source'}`;
}

/** Chooses the default sink and sources, and keeps them in the `default` metadata. */
export class Defaults extends Hooks<DefaultsEvents> {
  readonly #metadata: ExportedMetadata;
  readonly #policy: Policy;
  readonly #saved: StateFile<readonly string[]>;
  readonly #successors: Successors;
  readonly #chosen = new Map<string, DefaultChoice | undefined>();

  constructor(
    metadata: ExportedMetadata,
    policy: Policy,
    saved: StateFile<readonly string[]>,
    successors: Successors,
  ) {
    super();
    this.#metadata = metadata;
    this.#policy = policy;
    this.#saved = saved;
    this.#successors = successors;
    for (const kind of KINDS) this.#write(`default.configured.${kind}`, this.#history(kind)[0]);
    metadata.on('changed', ({ subject, key }) => {
      if (subject !== 0) return;
      for (const kind of KINDS)
        if (key === null || key === `default.configured.${kind}`) this.#remember(kind);
      this.emit('stale');
    });
  }

  /** The default that a stream without a target of its own goes to. */
  forStream(stream: ManagedNode): DefaultChoice | undefined {
    return this.#chosen.get(defaultKindOf(stream));
  }

  /** Chooses among the devices that can be used, which come oldest first. */
  update(devices: readonly ManagedNode[], hasOutput: (node: ManagedNode) => boolean): void {
    for (const kind of KINDS) {
      const candidates = devices.filter(
        (node) => CLASSES[kind].includes(node.mediaClass) && (kind === 'audio.sink' || hasOutput(node)),
      );
      const previous = this.#chosen.get(kind)?.node;
      const choice = this.#choose(kind, candidates);
      this.#chosen.set(kind, choice);
      this.#write(`default.${kind}`, choice?.node.name);
      if (choice?.node === previous) continue;
      log.info(
        `the default ${kind} is ${choice ? `${choice.node.label}, because ${choice.reason}` : 'unset'}`,
      );
      this.emit('changed', kind, previous);
    }
  }

  /** Drops the configured choice of a kind whose saved state has been cleared. */
  forget(kind: string): void {
    this.#write(`default.configured.${kind}`, undefined);
    this.emit('stale');
  }

  #choose(kind: DefaultKind, candidates: readonly ManagedNode[]): DefaultChoice | undefined {
    const named = (name: string | undefined): ManagedNode | undefined =>
      this.#successors.named(name, candidates)[0];
    const query = { candidates, named, configured: this.#configured(kind), history: this.#history(kind) };
    for (const step of DEFAULT_STEPS) {
      const node = this.#policy.features.has(step.feature) ? step.find(query) : undefined;
      if (node) return { node, reason: step.reason };
    }
    return undefined;
  }

  #configured(kind: DefaultKind): string | undefined {
    return jsonMember(tryParseJson(this.#metadata.get(0, `default.configured.${kind}`)), 'name')?.text;
  }

  get #keepsHistory(): boolean {
    const { features, settings } = this.#policy;
    return features.has('hooks.default-nodes.state') && settings.get('node.restore-default-targets');
  }

  #history(kind: DefaultKind): readonly string[] {
    return (this.#keepsHistory ? this.#saved.get(kind) : undefined) ?? [];
  }

  /** To clear the choice also clears the history, so that priorities decide again. */
  #remember(kind: DefaultKind): void {
    if (!this.#keepsHistory) return;
    const name = this.#configured(kind);
    if (name === undefined) this.#saved.delete(kind);
    else this.#saved.set(kind, [...new Set([name, ...this.#history(kind)])].slice(0, HISTORY_LENGTH));
  }

  #write(key: string, name: string | undefined): void {
    this.#metadata.set(0, key, name === undefined ? null : JSON.stringify({ name }), JSON_TYPE);
  }
}
