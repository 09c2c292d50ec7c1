// Commands about the connection itself.
import { setLogLevel } from '@pipeloom/context';
import { Core } from '@pipeloom/protocol';
import {
  COOKIE_BYTES,
  Facility,
  type FacilityName,
  OLDEST_VERSION,
  PROTOCOL_VERSION,
  UpdateMode,
  VERSION_MASK,
} from '@pipeloom/pulse-protocol';
import { SystemError } from '@pipeloom/sys-native';
import type { Client } from '../clients/client.js';
import { updatedProps, withoutSentKeys } from '../clients/proplist.js';
import type { Request } from '../clients/request.js';
import type { Subscriptions } from '../clients/subscriptions.js';
import { describeModule } from '../modules/table.js';
import { notFound } from '../remote/catalog.js';

/** As on PipeWire the cookie is not compared: the socket's folder, or the address's options, give access. */
export function authenticate({ client, args, reply }: Request): void {
  const version = args.u32() & VERSION_MASK;
  if (args.bytes().length !== COOKIE_BYTES)
    throw new SystemError('EINVAL', `a cookie has ${COOKIE_BYTES} bytes`);
  if (version < OLDEST_VERSION) {
    throw new SystemError('EPROTONOSUPPORT', `protocol version ${version} is older than ${OLDEST_VERSION}`);
  }
  client.version = Math.min(version, PROTOCOL_VERSION);
  reply.u32(PROTOCOL_VERSION);
}

export function setName({ client, args, reply }: Request): void {
  update(client, UpdateMode.Replace, args.proplist());
  reply.u32(client.index);
}

export function updateProps({ client, args }: Request): void {
  update(client, args.u32(), args.proplist());
}

export function removeProps({ client, args }: Request): void {
  client.setProps(withoutSentKeys(client.ownProps ?? new Map(), args));
}

function update(client: Client, mode: number, sent: Map<string, string>): void {
  client.setProps(updatedProps(client.ownProps ?? new Map(), mode, client.accept(sent)));
}

/** Bit 8 stood for autoload entries, and old programs still set it. */
const SUBSCRIPTION_BITS = 0x3ff;

export function subscribe({ client, args }: Request, subscriptions: Subscriptions): void {
  const mask = args.u32();
  if (mask > SUBSCRIPTION_BITS)
    throw new SystemError('EINVAL', `0x${mask.toString(16)} is no subscription mask`);
  for (const [name, bit] of Object.entries(Facility)) {
    subscriptions.set(client, name as FacilityName, (mask & (1 << bit)) !== 0);
  }
}

/** `pactl send-message`. */
export async function objectMessage({ client, args, reply }: Request): Promise<void> {
  const [path, message, parameters = ''] = [args.string(), args.string(), args.string()];
  if (path === undefined || message === undefined)
    throw new SystemError('EINVAL', 'a path and a message are needed');
  if (path !== '/core' && path !== '/core/') notFound('message handler', path);
  switch (message) {
    case 'list-handlers':
      reply.string(JSON.stringify([{ name: '/core', description: Core.type }]));
      break;
    case 'pipewire-pulse:describe-module':
      reply.string(await describeModule(parameters));
      break;
    case 'pipewire-pulse:log-level':
      client.requireTrust('set the log level');
      setLogLevel(parameters);
      reply.string('0');
      break;
    default:
      throw new SystemError('ENOSYS', `/core has no message '${message}'`);
  }
}
