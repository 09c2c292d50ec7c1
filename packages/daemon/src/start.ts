import { connect } from '@pipeloom/client';
import { type Config, createObjects, logger, type Service, unknown } from '@pipeloom/context';
import { startDataThread } from '@pipeloom/graph';
import { loadConfigModules, socketArguments } from '@pipeloom/modules';
import { PIPEWIRE_VERSION } from '@pipeloom/protocol';
import { declareKey, dictOf, kind } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { hostForModules } from './built-in-modules.js';
import { Daemon } from './daemon.js';
import { exportSettings } from './metadata/settings-metadata.js';
import { InternalConnection } from './server/internal-connection.js';
import { Listener } from './server/listener.js';
import { claimSockets } from './server/sockets.js';

const log = logger('pw.context');

const CORE_NAME = declareKey('daemon', 'core.name', kind.text);
const IS_SERVER = declareKey('daemon', 'core.daemon', kind.boolean);
const REMOTE_NAME = declareKey('daemon', 'remote.name', kind.text);

/** Starts a daemon from its config, and resolves once its sockets accept clients. */
export async function startDaemon({ config }: { config: Config }): Promise<Service> {
  const { env } = config.source;
  const own = { 'core.version': PIPEWIRE_VERSION, 'core.implementation': 'pipeloom' };
  const name = env.PIPEWIRE_CORE || (CORE_NAME.read(config.context) ?? `pipewire-${process.pid}`);
  const daemon = new Daemon(config, dictOf(config.context, own, { 'core.name': name }));
  const protocol = socketArguments(config);
  const isServer = IS_SERVER.read(dictOf(config.context, { 'core.daemon': env.PIPEWIRE_DAEMON }));

  startDataThread(config, 88);
  if (!isServer) return hostModules(config, daemon);
  // Nothing else is made before this, so a second daemon leaves the sound cards of the first alone.
  const sockets = claimSockets(name, protocol, env);
  const internal = new InternalConnection(daemon.clients);
  const modules = await loadConfigModules(config, {
    connect: () => internal.open(),
    daemon: hostForModules(daemon),
  });
  exportSettings(daemon.registry, daemon.settings, () => daemon.scheduler.request());
  await createObjects(config, async ({ name: factoryName, props }) => {
    const factory = daemon.core.factories.get(factoryName);
    if (!factory)
      throw new SystemError('ENOENT', unknown('factory', factoryName, daemon.core.factories.keys()));
    await factory.load(props);
    factory.create(props);
  });
  const listeners = sockets.map(
    ({ fd, props }) => new Listener(fd, (socket) => daemon.clients.admit(socket, props)),
  );
  log.info(`listening on ${sockets.map(({ path }) => path).join(' and ')}`);

  return {
    async close() {
      for (const listener of listeners) listener.close();
      for (const socket of sockets) socket.close();
      await modules.close();
      internal.close();
      await daemon.close();
    },
  };
}

/** A config without `core.daemon`, such as that of a filter chain, runs its modules as a client of another daemon. */
async function hostModules(config: Config, unused: Daemon): Promise<Service> {
  await unused.close();
  const core = await connect({ props: { 'remote.name': REMOTE_NAME.read(config.context) } });
  const closed = new Promise((_, reject) => core.on('lost', reject));
  const modules = await loadConfigModules(config, { connect: () => core });
  return { closed, close: () => Promise.resolve(modules.close()).finally(() => core.close()) };
}
