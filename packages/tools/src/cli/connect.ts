import { configureClient, connect as connectClient, type ConnectOptions, type Core } from '@pipeloom/client';
import { type Dict, dictOf } from '@pipeloom/spa';

let configured: Dict | undefined;

/** Reads client.conf, once. A tool that logs before it connects calls this first. */
export function configureTool(): Dict {
  return (configured ??= configureClient());
}

/** Connects as client.conf says, unless the options or the environment say otherwise. */
export function connect(options: ConnectOptions): Promise<Core> {
  const intention = options.manager ? { 'remote.intention': 'manager' } : {};
  return connectClient({ ...options, props: dictOf(configureTool(), intention, options.props) });
}
