import { BlockList, isIP } from 'node:net';
import { SystemError } from '@pipeloom/sys-native';

/** The values of `client.access`. Any other counts as `restricted`. */
export const ACCESS_LEVELS: readonly string[] = ['restricted', 'flatpak', 'unrestricted', 'allowed'];

const familyOf = (host: string): 'ipv4' | 'ipv6' => (isIP(host) === 6 ? 'ipv6' : 'ipv4');

/** Reads an `auth-ip-acl` such as "127.0.0.1;192.168.0.0/16;::1", and returns a test for a peer's host. */
export function parseAcl(text: string): (host: string) => boolean {
  const allowed = new BlockList();
  for (const entry of text.split(/[;,\s]+/).filter(Boolean)) {
    const [, network = '', bits] = /^([^/]+)(?:\/(\d+))?$/.exec(entry) ?? [];
    const width = isIP(network) === 6 ? 128 : 32;
    if (!isIP(network) || Number(bits) > width) {
      throw new SystemError('EINVAL', `'${entry}' in auth-ip-acl is not an address or ADDRESS/BITS`);
    }
    allowed.addSubnet(network, Number(bits ?? width), familyOf(network));
  }
  return (host) => allowed.check(host.replace(/%.*/, ''), familyOf(host));
}
