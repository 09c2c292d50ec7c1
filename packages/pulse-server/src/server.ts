import { type Closable, type Config, streamProperties } from '@pipeloom/context';
import { loadConfigModules } from '@pipeloom/modules';
import { dictOf } from '@pipeloom/spa';
import { listen } from './clients/listener.js';
import { Subscriptions } from './clients/subscriptions.js';
import { ClientTable } from './clients/table.js';
import { CommandQueue } from './commands/queue.js';
import { commandTable } from './commands/table.js';
import { configuredAddresses } from './config/addresses.js';
import { applyClientRules, CLIENT_RULES } from './config/client-rules.js';
import { readSettings, type Settings } from './config/settings.js';
import { ModuleTable } from './modules/table.js';
import { type Announce, Announcer } from './remote/announcer.js';
import { Catalog, notFound } from './remote/catalog.js';
import { DaemonLink } from './remote/daemon-link.js';
import { Recovery } from './remote/recovery.js';
import type { Remote } from './remote/remote.js';
import { SampleCache } from './samples/cache.js';
import { StreamTable } from './streams/table.js';

const CLIENT_PROPS = dictOf({ 'application.name': 'pipewire-pulse', 'client.api': 'pipewire-pulse' });

/** Puts the parts together. They outlive the daemon, and it has them put themselves into each new graph. */
export class Server {
  readonly #config: Config;
  readonly #settings: Settings;
  readonly #clients: ClientTable;
  readonly #streams: StreamTable;
  readonly #modules: ModuleTable;
  readonly #announcer: Announcer;
  readonly #link: DaemonLink;
  readonly #listeners: Closable[] = [];
  #catalog: Catalog | undefined;
  #recovery: Recovery | undefined;
  #held: Promise<void> | undefined;
  #hasStarted = false;

  constructor(config: Config) {
    this.#config = config;
    const settings = (this.#settings = readSettings(config));
    const subscriptions = new Subscriptions();
    const announce: Announce = (...event) => subscriptions.announce(...event);
    const streams = (this.#streams = new StreamTable((props) => streamProperties(config, props)));
    const clients = (this.#clients = new ClientTable(subscriptions, {
      settingsFor: (props) => applyClientRules(CLIENT_RULES.read(config), props, settings.tuning),
      serve: (client) => new CommandQueue(client, commands, () => this.#currentCatalog()),
    }));
    const modules = (this.#modules = new ModuleTable({
      config,
      usual: settings,
      subscriptions,
      streams,
      listen: (addresses, options) => listen(clients, addresses, options),
    }));
    const commands = commandTable(
      settings,
      clients,
      subscriptions,
      streams,
      new SampleCache(announce),
      modules,
    );
    this.#announcer = new Announcer(announce);
    this.#link = new DaemonLink(CLIENT_PROPS, {
      build: (remote) => this.#build(remote),
      lost: () => this.#lose(),
    });
  }

  /** Clients can connect at once. It resolves when a daemon has been found and `pulse.cmd` has run. */
  async start(holdClients?: () => Promise<void>): Promise<void> {
    for (const { addresses, ...options } of configuredAddresses(this.#settings.props))
      this.#listeners.push(listen(this.#clients, addresses, options));
    const connected = this.#link.connected();
    if (holdClients) this.#held = connected.then(holdClients);
    await (this.#held ?? connected);
    this.#held = undefined;
  }

  async close(): Promise<void> {
    for (const listener of this.#listeners) await listener.close();
    await this.#modules.close();
    this.#link.close();
  }

  async #currentCatalog(): Promise<Catalog> {
    if (this.#held) await this.#held;
    await this.#link.current();
    return this.#catalog ?? notFound('daemon', undefined);
  }

  async #build(remote: Remote): Promise<void> {
    const catalog = (this.#catalog = new Catalog(remote, this.#settings, this.#catalog));
    const recovery = this.#recovery;
    this.#streams.follow(catalog);
    await loadConfigModules(this.#config, { connect: () => remote.core });
    await this.#modules.rebuild(catalog);
    if (recovery) {
      recovery.start(catalog);
      await this.#streams.rebuild(catalog, recovery);
    }
    if (remote.core.isOpen) this.#recovery = undefined;
    this.#announcer.follow(catalog);
    if (this.#hasStarted) return;
    this.#hasStarted = true;
    await this.#modules.loadConfigured(catalog);
  }

  #lose(): void {
    // If the daemon dies again before all is back, what the first one held still counts.
    if (this.#catalog && !this.#recovery) {
      this.#recovery = new Recovery(this.#catalog);
      this.#streams.noteLoss(this.#catalog);
    }
  }
}
