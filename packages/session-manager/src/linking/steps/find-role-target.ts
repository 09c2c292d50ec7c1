import { kind, tryParseJson } from '@pipeloom/spa';
import { policyKey } from '../../config/policy-key.js';
import type { ManagedNode } from '../../nodes/managed-node.js';
import type { TargetStep } from './step.js';

const ROLE = policyKey('media.role', kind.text);
const INTENDED_ROLES = policyKey('device.intended-roles', kind.text);

/** A device that is meant for the stream's `media.role`, such as a headset for calls. */
export const findRoleTarget: TargetStep = {
  name: 'find-role-target',
  feature: 'hooks.linking.target.find-media-role',
  find({ stream, devices, accepts }) {
    const role = ROLE.read(stream.props);
    if (role === undefined) return undefined;
    const target = devices.find(
      (device) =>
        device.flow === stream.targetFlow && intendedRoles(device).includes(role) && accepts(device),
    );
    return target && { target, reason: `its device.intended-roles has the stream's role, ${role}` };
  },
};

function intendedRoles(device: ManagedNode): string[] {
  const text = INTENDED_ROLES.read(device.props);
  const roles = text === undefined ? undefined : tryParseJson(text);
  if (!roles) return [];
  return roles.kind === 'array' ? roles.items.map((item) => item.text) : [roles.text];
}
