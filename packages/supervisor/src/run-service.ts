// What each service is, and its life as a process. Each loads only its own code.
import { readSync } from 'node:fs';
import {
  type Config,
  inheritedSockets,
  runService,
  type Service,
  type ServiceDefinition,
} from '@pipeloom/context';
import type { ServiceName } from './services.js';

async function define(name: ServiceName, supervised: boolean): Promise<ServiceDefinition> {
  switch (name) {
    case 'daemon': {
      const { startDaemon } = await import('@pipeloom/daemon');
      return { name, config: 'pipewire.conf', start: (config) => startDaemon({ config }) };
    }
    case 'session-manager': {
      const { startSessionManager } = await import('@pipeloom/session-manager');
      const profile = process.env.PIPELOOM_PROFILE;
      return {
        name,
        config: 'wireplumber.conf',
        start: (config) => startSessionManager({ config, profile }),
      };
    }
    case 'pulse-server': {
      const { startPulseServer } = await import('@pipeloom/pulse-server');
      const { waitForUsableSinks } = await import('./usable-sinks.js');
      const start = async (config: Config): Promise<Service> => {
        // It starts last and has a client's code loaded anyway, so it makes this check for the supervisor.
        let check: Promise<void> | undefined;
        const usable = (): Promise<void> => (check ??= supervised ? waitForUsableSinks() : Promise.resolve());
        // Clients that wait on systemd's socket have had no word that the server is ready.
        const holdClients = inheritedSockets().size > 0 ? usable : undefined;
        const server = await startPulseServer({ config, holdClients });
        await usable();
        return server;
      };
      return { name, config: 'pipewire-pulse.conf', start };
    }
  }
}

/** Runs a service as the whole process, alone or under a supervisor. */
export async function runNamedService(name: ServiceName, configFile?: string): Promise<never> {
  const supervised = process.env.PIPELOOM_SUPERVISOR_PID !== undefined;
  process.title = `pipeloom ${name}`;
  const definition = await define(name, supervised);
  // The supervisor starts all services at once, so that they load their code side by side. It closes the
  // standard input of each when the services before it are ready.
  if (supervised) readSync(0, Buffer.alloc(1));
  // A server logs its crash with the stack, where a tool prints one line.
  process.removeAllListeners('uncaughtException');
  return runService(definition, configFile);
}
