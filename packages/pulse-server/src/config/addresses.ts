// The property server.address.
import { type Report, unknown } from '@pipeloom/context';
import { ACCESS_LEVELS, parseAcl, parseListenAddress, type SocketAddress } from '@pipeloom/pulse-protocol';
import {
  declareKey,
  declareUnread,
  type Dict,
  jsonMember,
  type JsonNode,
  jsonText,
  type Key,
  kind,
  parseJson,
} from '@pipeloom/spa';
import { messageOf, SystemError } from '@pipeloom/sys-native';

export const SERVER_ADDRESS: Key<string> = declareKey('pulse', 'server.address', kind.text);

const MEMBERS = ['address', 'max-clients', 'listen-backlog', 'client.access', 'auth-ip-acl'] as const;
declareUnread(
  'pulse',
  'it counts only inside an entry of server.address',
  Object.fromEntries(MEMBERS.slice(1).map((key) => [key, []])),
);
const COUNT = kind.clamped(kind.integer(0, 2 ** 31 - 1));

export interface ListenOptions {
  readonly maxClients?: number | undefined;
  readonly backlog?: number | undefined;
  /** As in `client.access`. */
  readonly access?: string | undefined;
  /** The hosts that may connect over TCP. Without it, all may. */
  readonly acl?: string | undefined;
}

export interface ConfiguredAddress extends ListenOptions {
  /** Two for a bare port: one for each family. */
  readonly addresses: readonly SocketAddress[];
}

/** Throws if an address cannot be read: guessing one could open the server to the wrong people. */
export function configuredAddresses(props: Dict): ConfiguredAddress[] {
  const text = SERVER_ADDRESS.read(props) ?? 'unix:native';
  return readAddresses(parseJson(JSON.stringify(text)), (severity, _position, message) => {
    if (severity === 'error') throw new SystemError('EINVAL', message);
  });
}

/** Reads one address or a list of them. With an error, the server does not start. */
export function readAddresses(value: JsonNode, report: Report): ConfiguredAddress[] {
  if (value.kind !== 'scalar' || !/^\s*[[{]/.test(value.text))
    return (value.kind === 'array' ? value.items : [value]).flatMap(
      (item) => readAddress(item, report) ?? [],
    );
  const inner = parsed(value, parseJson, report);
  return inner
    ? readAddresses(inner, (severity, _inner, message) => report(severity, value.position, message))
    : [];
}

function readAddress(item: JsonNode, report: Report): ConfiguredAddress | undefined {
  for (const { key, position } of item.kind === 'object' ? item.entries : []) {
    if (!MEMBERS.some((known) => known === key))
      report('warning', position, unknown('key of an address', key, MEMBERS));
  }
  const member = (key: (typeof MEMBERS)[number]): JsonNode | undefined => {
    const node = jsonMember(item, key);
    return node && jsonText(node) !== null ? node : undefined;
  };
  const count = (key: 'max-clients' | 'listen-backlog'): number | undefined => {
    const node = member(key);
    if (node && COUNT.parse(node.text) === undefined)
      report('warning', node.position, `${key} must be ${COUNT.expected}, not ${node.text}`);
    return node && COUNT.salvage?.(node.text);
  };
  const [address, access, acl] = [
    item.kind === 'object' ? member('address') : item,
    member('client.access'),
    member('auth-ip-acl'),
  ];
  if (!address) report('error', item.position, 'server.address: this entry lacks "address = …"');
  const addresses = address && parsed(address, parseListenAddress, report);
  if (access && !ACCESS_LEVELS.includes(access.text))
    report(
      'warning',
      access.position,
      `${unknown('client.access', access.text, ACCESS_LEVELS)}; it counts as restricted`,
    );
  if (acl && addresses?.[0]?.family === 'unix')
    report('warning', acl.position, "auth-ip-acl has no effect: a Unix socket's folder decides who gets in");
  else if (acl) parsed(acl, parseAcl, report);
  const options = {
    maxClients: count('max-clients'),
    backlog: count('listen-backlog'),
    access: access?.text,
    acl: acl?.text,
  };
  return addresses && { addresses, ...options };
}

function parsed<Value>(
  { text, position }: JsonNode,
  parse: (text: string) => Value,
  report: Report,
): Value | undefined {
  try {
    return parse(text);
  } catch (error) {
    report('error', position, `server.address: ${messageOf(error)}`);
    return undefined;
  }
}
