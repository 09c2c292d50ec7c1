// More sockets for Pulse clients.
import { unknown } from '@pipeloom/context';
import { ACCESS_LEVELS, DEFAULT_TCP_PORT, parseAcl, parseListenAddress } from '@pipeloom/pulse-protocol';
import { kind } from '@pipeloom/spa';
import { noEffect, optional, type Unread, withDefault } from '../../arguments/declare.js';
import { isNo, isYes, TCP_PLACE, tcpAddress, YES_OR_NO } from '../../arguments/pulse.js';
import type { PulseModule } from '../../definition/pulse-host.js';
import { definePulseModule } from '../../definition/pulse-module.js';

const ACCESS = optional<string>('client.access', {
  expected: `one of ${ACCESS_LEVELS.join(', ')}`,
  read({ text, position }, key, { report }) {
    if (!ACCESS_LEVELS.includes(text))
      report('warning', position, `${unknown(key, text, ACCESS_LEVELS)}; it counts as restricted`);
    return text;
  },
});

/** @param instead what does decide who gets in */
function unchecked(instead: string): Unread {
  return {
    'auth-cookie': [`no cookie is checked; ${instead}`],
    cookie: [`no cookie is checked; ${instead}`],
    'auth-cookie-enabled': [`no cookie is checked; ${instead}`, isNo],
    'auth-group': [`no group is checked; ${instead}`],
    'auth-group-enable': [`no group is checked; ${instead}`, isNo],
    srbchannel: ['no memory is shared with Pulse clients', isNo],
  };
}

const BY_FOLDER = "whoever can reach the socket's folder gets in";
const BY_ADDRESS = 'only auth-ip-acl and listen decide who gets in';

export const overUnix: PulseModule = definePulseModule({
  description: 'Serves the Pulse protocol on a Unix socket',
  args: {
    path: withDefault('socket', kind.text, 'native'),
    access: ACCESS,
    unread: noEffect({
      ...unchecked(BY_FOLDER),
      'auth-anonymous': [`no cookie is checked; ${BY_FOLDER}`, isYes],
    }),
  },
  prepare: ({ path, access }) => ({
    start: (module, { host }) => module.own(host.listen([{ family: 'unix', path }], { access })),
  }),
});

export const overTcp: PulseModule = definePulseModule({
  description: 'Serves the Pulse protocol over TCP',
  args: {
    ...TCP_PLACE,
    acl: optional('auth-ip-acl', kind.text),
    isAnonymous: optional('auth-anonymous', YES_OR_NO),
    access: ACCESS,
    unread: noEffect(unchecked(BY_ADDRESS)),
  },
  prepare(args, judge) {
    const { acl, isAnonymous } = args;
    if (acl !== undefined) parseAcl(acl);
    else if (isAnonymous === false) judge.ignored('auth-anonymous', `no cookie is checked; ${BY_ADDRESS}`);
    const access = args.access ?? (isAnonymous ? 'unrestricted' : undefined);
    const addresses = parseListenAddress(tcpAddress(args, DEFAULT_TCP_PORT));
    return { start: (module, { host }) => module.own(host.listen(addresses, { access, acl })) };
  },
});
