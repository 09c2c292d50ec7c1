import { expect, test } from '@jest/globals';
import { parseAcl } from '../../src/acl.js';

test.each([
  ['127.0.0.1', '127.0.0.1', true],
  ['127.0.0.1', '127.0.0.2', false],
  ['127.0.0.1', '::1', false],
  ['10.0.0.0/8;192.168.4.0/22', '192.168.7.255', true],
  ['10.0.0.0/8, 192.168.4.0/22', '192.168.8.0', false],
  ['10.0.0.0/8', '::ffff:10.1.2.3', true],
  ['fe80::/10', 'fe80::1%eth0', true],
  ['fe80::/10', 'fec0::1', false],
  ['0.0.0.0/0', '203.0.113.9', true],
  ['', '127.0.0.1', false],
])('"%s" on %s gives %s', (acl, host, admitted) => {
  expect(parseAcl(acl)(host)).toBe(admitted);
});

test.each(['localhost', '10.0.0.0/33', '::/129', '10.0.0.0/', '10.0.0/8'])(
  '%s is refused by name',
  (entry) => {
    expect(() => parseAcl(`127.0.0.1;${entry}`)).toThrow(`'${entry}' in auth-ip-acl`);
  },
);
