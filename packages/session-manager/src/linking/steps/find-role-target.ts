import { tryParseJson } from '@pipeloom/spa';
import type { ManagedNode } from '../../nodes/managed-node.js';
import type { TargetStep } from './step.js';

/** A device that is meant for the stream's `media.role`, such as a headset for calls. */
export const findRoleTarget: TargetStep = {
  name: 'find-role-target',
  feature: 'hooks.linking.target.find-media-role',
  find({ stream, devices, accepts }) {
    const role = stream.props.get('media.role');
    if (role === undefined) return undefined;
    const target = devices.find(
      (device) =>
        device.flow === stream.targetFlow && intendedRoles(device).includes(role) && accepts(device),
    );
    return target && { target, reason: `its device.intended-roles has the stream's role, ${role}` };
  },
};

function intendedRoles(device: ManagedNode): string[] {
  const text = device.props.get('device.intended-roles');
  const roles = text === undefined ? undefined : tryParseJson(text);
  if (!roles) return [];
  return roles.kind === 'array' ? roles.items.map((item) => item.text) : [roles.text];
}
