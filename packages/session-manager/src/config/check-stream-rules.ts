import { nearest, unknown, type Report, type Rule } from '@pipeloom/context';

/** The properties that the policy reads. A rule here can set no other to any effect. */
const POLICY_KEYS = [
  ...['target.object', 'node.target', 'node.autoconnect', 'node.dont-reconnect', 'node.dont-move'],
  ...['node.dont-fallback', 'node.linger', 'node.exclusive', 'stream.capture.sink', 'stream.dont-remix'],
  ...['media.role', 'application.id', 'application.name', 'state.restore-props', 'state.restore-target'],
  ...['state.default-volume', 'priority.session', 'device.intended-roles', 'session.suspend-timeout-seconds'],
];

/** Reports the parts of `stream.rules` that would silently do nothing. */
export function checkStreamRules(rules: readonly Rule[], report: Report): void {
  for (const { key: action, position, value } of rules.flatMap(({ actions }) => actions)) {
    if (action !== 'update-props') report('warning', position, unknown('action', action, ['update-props']));
    for (const { key, position } of action === 'update-props' && value.kind === 'object'
      ? value.entries
      : []) {
      if (POLICY_KEYS.includes(key)) continue;
      const message = nearest(key, POLICY_KEYS, 2)
        ? unknown('property', key, POLICY_KEYS)
        : `"${key}" has no effect here: set it in the stream.rules of client.conf or pipewire-pulse.conf`;
      report('warning', position, message);
    }
  }
}
