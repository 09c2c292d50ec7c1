import type { Global, GraphView } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { INVALID_ID } from '@pipeloom/protocol';
import { dictOf } from '@pipeloom/spa';
import type { Policy } from '../config/policy.js';
import { ACCESS_RULES, grantFor } from './permissions.js';

const log = logger('s-client');

const GRANTED_KEY = 'pipewire.access.effective';

/**
 * Gives each client its permissions, once. It is not judged again after a reload or a restart, when it might
 * have changed its properties to fit a more generous rule.
 */
export function grantAccess(view: GraphView, policy: Policy): void {
  const grant = (client: Global): void => {
    if (client.kind !== 'Client' || client.id === view.core.client.globalId) return;
    if (client.props.has(GRANTED_KEY) || !policy.features.has('script.client.access-default')) return;
    const granted = grantFor(client.props, ACCESS_RULES.read(policy.config));
    if (!granted) return;
    const { access, permissions } = granted;
    log.info(
      `client ${client.id} has the access '${access}', with the permissions ${permissions.toString(8)}`,
    );
    client.proxy?.call('updateProperties', { props: dictOf({ [GRANTED_KEY]: access }) });
    client.proxy?.call('updatePermissions', { permissions: [{ id: INVALID_ID, permissions }] });
  };
  view.all('Client').forEach(grant);
  view.on('added', grant);
}
