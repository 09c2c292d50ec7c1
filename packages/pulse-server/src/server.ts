import { type Config, loadModules } from '@pipeloom/context';
import { moduleLoaders } from '@pipeloom/modules';
import { type AudioFormat, dictOf } from '@pipeloom/spa';
import type { Client } from './clients/client.js';
import { Subscriptions } from './clients/subscriptions.js';
import { readSettings, type Settings } from './config/settings.js';
import { runStartupCommands } from './config/startup-commands.js';
import { Announcer } from './graph/announcer.js';
import { Catalog, notFound } from './graph/catalog.js';
import { DaemonLink } from './graph/daemon-link.js';
import type { Graph } from './graph/graph.js';
import { Recovery } from './graph/recovery.js';
import { FIRST_CLIENT_INDEX } from './limits.js';
import { ModuleTable } from './modules/table.js';
import { SampleCache } from './samples/cache.js';
import { StreamTable } from './streams/table.js';

const CLIENT_PROPS = dictOf({ 'application.name': 'pipewire-pulse', 'client.api': 'pipewire-pulse' });

/** The state that all clients share. It outlives the daemon, and puts itself into each new graph. */
export class Server {
  readonly config: Config;
  readonly settings: Settings;
  /** Those that have said their name, by index. */
  readonly clients: Map<number, Client> = new Map();
  readonly subscriptions: Subscriptions = new Subscriptions();
  readonly streams: StreamTable = new StreamTable();
  readonly samples: SampleCache = new SampleCache(this.subscriptions);
  readonly modules: ModuleTable = new ModuleTable(this);
  /** The indexes of the devices that a client has suspended. */
  readonly suspended: Set<number> = new Set();
  readonly #announcer = new Announcer((...event) => this.subscriptions.announce(...event));
  readonly #link: DaemonLink;
  #catalog: Catalog | undefined;
  #recovery: Recovery | undefined;
  #hasStarted = false;
  #nextClientIndex = FIRST_CLIENT_INDEX;

  constructor(config: Config) {
    this.config = config;
    this.settings = readSettings(config);
    this.#link = new DaemonLink(CLIENT_PROPS, {
      build: (graph) => this.#build(graph),
      lost: () => this.#lose(),
    });
  }

  get defaultFormat(): AudioFormat {
    const { format, positions } = this.settings;
    return { format, positions, rate: this.#catalog?.graph.clockRate ?? 48000 };
  }

  async start(): Promise<void> {
    await this.#link.connected();
  }

  newClientIndex(): number {
    return this.#nextClientIndex++;
  }

  /** The catalog, once it shows all that has happened so far. */
  async currentCatalog(): Promise<Catalog> {
    await this.#link.current();
    return this.#catalog ?? notFound('daemon', undefined);
  }

  setSuspended(index: number, suspended: boolean): void {
    this.suspended[suspended ? 'add' : 'delete'](index);
    for (const stream of this.streams.on(index)) stream.reviewActivity();
  }

  async close(): Promise<void> {
    await this.modules.close();
    this.#link.close();
  }

  async #build(graph: Graph): Promise<void> {
    const catalog = (this.#catalog = new Catalog(graph, this.#catalog));
    const recovery = this.#recovery;
    this.streams.follow(catalog);
    await loadModules(
      this.config,
      moduleLoaders(this.config, () => Promise.resolve(graph.core)),
    );
    await this.modules.rebuild(catalog);
    if (recovery) {
      recovery.start(catalog);
      await this.streams.rebuild(catalog, recovery);
    }
    if (graph.core.isOpen) this.#recovery = undefined;
    this.#announcer.follow(catalog);
    if (this.#hasStarted) return;
    this.#hasStarted = true;
    await runStartupCommands(this.config, this.modules, catalog);
  }

  #lose(): void {
    // If the daemon dies again before all is back, what the first one held still counts.
    if (this.#catalog && !this.#recovery) {
      this.#recovery = new Recovery(this.#catalog);
      this.streams.noteLoss(this.#catalog);
    }
    void this.modules.detach();
  }
}
