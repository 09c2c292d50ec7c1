import { ExportedMetadata, GraphView, type Core, type Follow } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { ParamId } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { grantAccess } from './access/grant-access.js';
import type { Policy } from './config/policy.js';
import { exportSettings } from './config/settings-metadata.js';
import { serveRequests } from './control/channel.js';
import { explain, type WhyParts } from './control/why.js';
import { Defaults } from './defaults/defaults.js';
import { DeviceManager } from './devices/device-manager.js';
import { FallbackSink } from './devices/fallback-sink.js';
import { loadFormerNames, Successors } from './devices/monitor/former-nodes.js';
import { DeviceNotes } from './devices/notes.js';
import { LinkTable, type AdoptedLink } from './linking/link-table.js';
import { Linker } from './linking/linker.js';
import { RuleLinks } from './linking/rule-links.js';
import { Wishes } from './linking/wishes.js';
import { isPlugged } from './nodes/is-plugged.js';
import { NodeTable } from './nodes/node-table.js';
import { PortConfigurator } from './nodes/port-configurator.js';
import { suspendIdleDevices } from './nodes/suspend-idle.js';
import { clearSaved, listSaved } from './state/manage.js';
import type { SavedState } from './state/saved-state.js';
import { StreamMemory } from './state/stream-memory.js';

const log = logger('s-session');

/** Ports and links are many, and the registry tells all that is needed of them. */
const FOLLOW: Follow = {
  Client: [],
  Node: [ParamId.EnumFormat, ParamId.Props],
  Device: [ParamId.EnumProfile, ParamId.Profile, ParamId.EnumRoute, ParamId.Route],
};

/** Manages a daemon for as long as the connection lasts. Resolves once every device that is there can be used. */
export async function manage(core: Core, policy: Policy, state: SavedState): Promise<void> {
  core.on('error', (error, id) => log.debug(`the daemon reports for proxy ${id}: ${error.message}`));
  const view = await GraphView.open(core, FOLLOW);
  if (view.metadata('default')?.props.has('client.id')) {
    throw new SystemError('EBUSY', 'another session manager is running on this server');
  }
  await Promise.all(view.all('Device').map(loadFormerNames));
  const table = new LinkTable(view);
  const notes = await DeviceNotes.open(view);
  const session = new Session(view, policy, state, notes, table, await table.adopt());
  await session.start();
}

/** Ties the parts of the policy together. Events only mark what is due, and `#update` then acts on all of it. */
class Session {
  readonly #parts: WhyParts;
  readonly #state: SavedState;
  readonly #fallback: FallbackSink;
  #devices: DeviceManager | undefined;
  /** Until then, a missing sink means nothing, and the default may be only the first device that is ready. */
  #hasHardware = false;
  #isScheduled = false;
  #onSettled: (() => void) | undefined;

  constructor(
    view: GraphView,
    policy: Policy,
    state: SavedState,
    notes: DeviceNotes,
    table: LinkTable,
    adopted: readonly AdoptedLink[],
  ) {
    const { core } = view;
    const metadata = new ExportedMetadata(core, 'default');
    const nodes = new NodeTable(view, policy);
    const ports = new PortConfigurator(view, policy.settings, (node) => {
      linker.touch(node);
      this.#schedule();
    });
    const successors = new Successors(view);
    const defaults = new Defaults(metadata, policy, state.defaults, successors);
    const wishes = new Wishes(metadata, nodes, policy.settings);
    const memory = new StreamMemory(core, nodes, wishes, policy, state.streams, successors);
    const linker: Linker = new Linker({ view, policy, nodes, ports, defaults, wishes, table });
    this.#parts = {
      view,
      notes,
      policy,
      nodes,
      ports,
      defaults,
      wishes,
      table,
      linker,
      ruleLinks: new RuleLinks(view, table),
    };
    this.#state = state;
    this.#fallback = new FallbackSink(this.#parts, nodes, () => this.#devicesChanged());

    exportSettings(core, policy.settings, state.settings);
    serveRequests(core, {
      why: async (query) => {
        await view.settled();
        return explain(this.#parts, query);
      },
      'why-devices': () => this.#devices?.explain() ?? 'The devices have not been looked at yet.',
      'list-state': () => listSaved(state),
      'clear-state': (name, word) => clearSaved(state, name, word),
    });
    grantAccess(view, policy);
    this.#listen();
    nodes.start();
    linker.adopt(adopted);
    for (const stream of nodes.streams) if (stream.isAdopted) memory.confirmTarget(stream);
    this.#policyChanged();
    this.#update();
    table.sweep();
  }

  async start(): Promise<void> {
    const { view, policy, notes } = this.#parts;
    const rested = (): void => this.#devicesChanged();
    this.#devices = new DeviceManager({ view, policy, notes, rested }, this.#state);
    await this.#devices.settled();
    await view.settled();
    this.#hasHardware = true;
    this.#devicesChanged();
    await new Promise<void>((resolve) => {
      this.#onSettled = resolve;
      view.core.on('closed', resolve);
    });
    await view.core.sync();
  }

  #listen(): void {
    const { view, policy, nodes, ports, defaults, wishes } = this.#parts;
    view.listen({
      updated: () => this.#update(),
      changed: (object, { params }) =>
        object.kind === 'Device' && params.length > 0 && this.#devicesChanged(),
    });
    nodes.on('removed', (node) => ports.forget(node));
    wishes.on('changed', () => this.#schedule());
    defaults.on('stale', () => this.#schedule());
    const stops = [
      suspendIdleDevices(nodes, policy),
      policy.on('changed', () => this.#policyChanged()),
      this.#state.defaults.on('dropped', (kind) => defaults.forget(kind)),
      () => ports.close(),
    ];
    for (const stop of stops) view.core.on('closed', stop);
  }

  #policyChanged(): void {
    const { policy, nodes, ruleLinks } = this.#parts;
    nodes.reapplyRules();
    ruleLinks.setRules(policy.features.has('policy.linking.rules') ? policy.linkRules : []);
    this.#devicesChanged();
  }

  #devicesChanged(): void {
    this.#parts.linker.touchAll();
    this.#schedule();
  }

  #schedule(): void {
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    queueMicrotask(() => {
      this.#isScheduled = false;
      this.#update();
    });
  }

  #update(): void {
    const { view, policy, nodes, ports, defaults, linker, ruleLinks } = this.#parts;
    // In the gap between two profiles, streams would stray to another card's speakers or microphone.
    if (!view.core.isOpen || this.#devices?.isChanging) return;
    const fallback = this.#fallback;
    const unready = [...nodes.devices].filter((device) => !ports.ensureAny(device));
    fallback.review(policy.features.has('hooks.node.fallback-sink'), this.#hasHardware);
    const usable = [...nodes.devices].filter(
      (device) =>
        (ports.isBusy(device) || view.portsOf(device.id).length > 0) &&
        isPlugged(this.#parts, device) &&
        !fallback.isRetired(device),
    );
    defaults.update(usable, (device) => ports.hasOutput(device));
    if (this.#hasHardware) linker.update(usable, fallback.isComing);
    ruleLinks.update((id) => {
      const node = nodes.get(id);
      return node !== undefined && ports.isBusy(node);
    });
    if (unready.length > 0 || !this.#hasHardware || fallback.isComing) return;
    fallback.removeIfRetired();
    this.#onSettled?.();
  }
}
