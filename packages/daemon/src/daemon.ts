import { type Config, declareRules, type Rule } from '@pipeloom/context';
import { dataThread } from '@pipeloom/graph';
import { declareUnread, type Dict } from '@pipeloom/spa';
import { Settings } from './clock/settings.js';
import { Core } from './core/core.js';
import { Registry } from './core/registry.js';
import { Wakeups } from './memory/wakeups.js';
import type { NodeContext } from './nodes/node.js';
import { Scheduler } from './schedule/scheduler.js';
import { Clients } from './server/clients.js';

const NODE_RULES = declareRules('node.rules', ['pipewire.conf'], ['object']);
const DEVICE_RULES = declareRules('device.rules', ['pipewire.conf'], ['object']);
declareUnread('context', 'no part of pipeloom needs D-Bus', { 'support.dbus': 'always' });
declareUnread('context', 'pipeloom never warns of a config without modules', {
  'context.modules.allow-empty': ['true'],
});

/** Owns the parts that there is one of. Only the start-up code sees it, and hands each class its share. */
export class Daemon {
  readonly registry: Registry = new Registry();
  readonly scheduler: Scheduler = new Scheduler();
  /** For the nodes that run in the daemon itself. */
  readonly wakeups: Wakeups = new Wakeups();
  readonly settings: Settings;
  readonly nodeContext: NodeContext;
  readonly deviceRules: readonly Rule[];
  readonly core: Core;
  readonly clients: Clients;

  constructor(config: Config, props: Dict) {
    this.settings = new Settings(props);
    this.nodeContext = { scheduler: this.scheduler, settings: this.settings, rules: NODE_RULES.read(config) };
    this.deviceRules = DEVICE_RULES.read(config);
    this.core = new Core(this.registry, this.settings.props);
    this.clients = new Clients(this.core);
  }

  /** Resolves once the data thread has let go of everything. */
  async close(): Promise<void> {
    this.scheduler.close();
    this.clients.close();
    for (const global of [...this.registry.all()].reverse()) global.destroy();
    await dataThread.sync();
    this.wakeups.close();
  }
}
