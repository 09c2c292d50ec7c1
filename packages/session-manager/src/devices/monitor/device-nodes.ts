import type { GlobalOf, GraphView } from '@pipeloom/client';
import { type Config, logger } from '@pipeloom/context';
import { type DeviceBackend, wantedNodesFromInfo } from '@pipeloom/devices';
import { Node } from '@pipeloom/protocol';
import { activeProfileIn, declareKey, type Dict, dictInt, kind } from '@pipeloom/spa';
import { applyHardwareRules } from './apply-rules.js';
import { createLingering } from './create.js';
import { nodePropsFor } from './names.js';

const log = logger('s-monitors');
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

  constructor(view: GraphView, backend: DeviceBackend, device: GlobalOf<'Device'>) {
    this.#view = view;
    this.#backend = backend;
    this.#device = device;
  }

  /** Lets the nodes that have failed be tried again. */
  forgive(): void {
    this.#attempts.clear();
  }

  /** The `card.profile.device` and the properties of each node that is wanted and not there. */
  missing(): [slot: string, props: Dict][] {
    const wanted = wantedNodesFromInfo(activeProfileIn(this.#device.params)?.info ?? new Map());
    return [...wanted].filter(([slot]) => !this.#has(slot));
  }

  /** Asks for the nodes that are missing, and returns what to wait for before the next call. */
  complete(config: Config): Promise<void>[] {
    const rules = this.#backend.sections.rules.read(config);
    return this.missing().flatMap(([slot, own]) => {
      if ((this.#attempts.get(slot) ?? 0) >= MAX_ATTEMPTS) return [];
      const alike = this.#view
        .all('Node')
        .filter(({ props }) => props.get('media.class') === own.get('media.class'));
      const taken = new Set(alike.map(({ props }) => props.get('node.name')));
      const props = applyHardwareRules(
        rules,
        nodePropsFor(this.#backend, this.#device, own, taken, config.context),
      );
      return DISABLED.read(props) ? [] : this.#create(slot, props);
    });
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
    const isMade = await createLingering(this.#view, 'adapter', Node, props);
    const attempts = !isMade ? MAX_ATTEMPTS : this.#has(slot) ? 0 : (this.#attempts.get(slot) ?? 0) + 1;
    this.#attempts.set(slot, attempts);
    if (isMade && attempts === MAX_ATTEMPTS)
      log.warn(`cannot use ${props.get('node.name') ?? slot}: it ends as soon as it is made`);
  }
}
