import type { GlobalOf, GraphView } from '@pipeloom/client';
import { type Config, type Rule } from '@pipeloom/context';
import { type DeviceBackend, wantedNodesFromInfo } from '@pipeloom/devices';
import { Node } from '@pipeloom/protocol';
import { activeProfileIn, declareKey, type Dict, dictInt, dictOf, kind } from '@pipeloom/spa';
import { applyHardwareRules } from './apply-rules.js';
import { createLingering } from './create.js';
import { formerNodeNames } from './former-nodes.js';
import { FORMER_NODE_NAME, nodePropsFor } from './names.js';

const DISABLED = declareKey('object', 'node.disabled', kind.boolean);

/** A node can end at once because its profile was left and chosen again. More often than this, it is broken. */
const MAX_ATTEMPTS = 3;

/** Gives one device of a back end the nodes that its profile wants. */
export class DeviceNodes {
  readonly #view: GraphView;
  readonly #backend: DeviceBackend;
  readonly #device: GlobalOf<'Device'>;
  /** By `card.profile.device`: how often in a row the node was made in vain. */
  readonly #attempts = new Map<string, number>();
  /** The slots whose node a user has destroyed. It stays away for as long as the profile wants it. */
  readonly #dismissed = new Set<string>();
  readonly #failed: (fault: string) => void;

  /** @param failed is told of each node that is given up, until `forgive` */
  constructor(
    view: GraphView,
    backend: DeviceBackend,
    device: GlobalOf<'Device'>,
    failed: (fault: string) => void,
  ) {
    this.#failed = failed;
    this.#view = view;
    this.#backend = backend;
    this.#device = device;
  }

  /** Whether its profile has nodes that the device is not ready for yet. */
  get isHeldBack(): boolean {
    const profile = activeProfileIn(this.#device.params);
    return (
      profile?.classes.some(({ devices }) => devices.some((slot) => !profile.info.has(String(slot)))) ?? false
    );
  }

  /** Lets the nodes that have failed be tried again. */
  forgive(): void {
    this.#attempts.clear();
  }

  giveUp(slot: string): void {
    this.#attempts.set(slot, MAX_ATTEMPTS);
  }

  dismiss(slot: string): void {
    this.#dismissed.add(slot);
  }

  explain(): string[] {
    return this.missing().flatMap(([slot, props]) =>
      this.#dismissed.has(slot)
        ? `its node ${props.get('device.profile.name') ?? slot} has been destroyed by a client`
        : [],
    );
  }

  /** The `card.profile.device` and the properties of each node that is wanted and not there. */
  missing(): [slot: string, props: Dict][] {
    const wanted = wantedNodesFromInfo(activeProfileIn(this.#device.params)?.info ?? new Map());
    return [...wanted].filter(([slot]) => !this.#has(slot));
  }

  /** Asks for the nodes that are missing, and returns what to wait for before the next call. */
  complete(config: Config): Promise<void>[] {
    const rules = this.#backend.sections.rules.read(config);
    const missing = new Map(this.missing());
    for (const slot of this.#dismissed) if (!missing.has(slot)) this.#dismissed.delete(slot);
    return [...missing].flatMap(([slot, own]) => {
      if ((this.#attempts.get(slot) ?? 0) >= MAX_ATTEMPTS || this.#dismissed.has(slot)) return [];
      const alike = this.#view
        .all('Node')
        .filter(({ props }) => props.get('media.class') === own.get('media.class'));
      const taken = new Set(alike.map(({ props }) => props.get('node.name')));
      const usual = nodePropsFor(this.#backend, this.#device, own, taken, config.context);
      const props = applyHardwareRules(rules, usual);
      return (DISABLED.read(props) ?? this.#wasDisabled(rules, usual)) ? [] : this.#create(slot, props);
    });
  }

  /** A microphone that a rule has switched off must not come back under another name. */
  #wasDisabled(rules: readonly Rule[], props: Dict): boolean {
    return formerNodeNames(this.#backend, this.#device, props).some((name) =>
      DISABLED.read(applyHardwareRules(rules, dictOf(props, { [FORMER_NODE_NAME]: name }))),
    );
  }

  #has(slot: string): boolean {
    return this.#view
      .all('Node')
      .some(
        ({ props }) =>
          dictInt(props, 'device.id') === this.#device.id && props.get('card.profile.device') === slot,
      );
  }

  async #create(slot: string, props: Dict): Promise<void> {
    const fault = await createLingering(this.#view, 'adapter', Node, props);
    const attempts = fault ? MAX_ATTEMPTS : this.#has(slot) ? 0 : (this.#attempts.get(slot) ?? 0) + 1;
    this.#attempts.set(slot, attempts);
    if (attempts === MAX_ATTEMPTS)
      this.#failed(fault ?? `cannot use ${props.get('node.name') ?? slot}: it ends as soon as it is made`);
  }
}
