import type { Config, Rule } from '@pipeloom/context';
import { dataThread } from '@pipeloom/graph';
import type { Dict, DictInit } from '@pipeloom/spa';
import type { Client } from './core/client.js';
import { Core } from './core/core.js';
import type { Factory } from './core/factory.js';
import { Registry } from './core/registry.js';
import { Wakeups } from './memory/wakeups.js';
import { Scheduler } from './schedule/scheduler.js';
import { Settings } from './schedule/settings.js';

/** The state that all parts of the daemon share. Control thread only. */
export class Daemon {
  readonly registry: Registry = new Registry();
  readonly scheduler: Scheduler = new Scheduler();
  readonly clients: Set<Client> = new Set();
  readonly factories: Map<string, Factory> = new Map();
  /** For the nodes that run in the daemon itself. */
  readonly wakeups: Wakeups = new Wakeups();
  readonly settings: Settings;
  readonly rules: { readonly node: readonly Rule[]; readonly device: readonly Rule[] };
  readonly core: Core;
  /** Gives the properties that say what a new client may do. */
  decideAccess: (client: Dict) => DictInit = () => ({ 'pipewire.access': 'unrestricted' });

  constructor(config: Config, props: Dict) {
    this.settings = new Settings(props);
    this.rules = { node: config.rules('node.rules'), device: config.rules('device.rules') };
    this.core = new Core(this, this.settings.props);
  }

  /** Resolves once the data thread has let go of everything. */
  async close(): Promise<void> {
    this.scheduler.close();
    for (const client of this.clients) client.destroy();
    for (const global of [...this.registry.all()].reverse()) global.destroy();
    await dataThread.sync();
    this.wakeups.close();
  }
}
