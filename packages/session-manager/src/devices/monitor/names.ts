// The names of devices and of their nodes. They are WirePlumber's, which people's rules match.
import type { DeviceBackend } from '@pipeloom/devices';
import { type Dict, dictOf, dictPick } from '@pipeloom/spa';

/** Microphones drive before speakers. */
const PRIORITY = { sink: 1000, source: 2000 };

/** The name under which an earlier release saved the state of a device or a node, where that was another. */
export const FORMER_DEVICE_NAME = 'pipeloom.device.former-name';
export const FORMER_NODE_NAME = 'pipeloom.node.former-name';

/** The name that the device of some hardware gets unless another has it. */
export function usualDeviceName(backend: DeviceBackend, hardware: string): string {
  return `${backend.name}_card.${safeName(hardware)}`;
}

/** Each byte that is not plain becomes an underscore. */
function safeName(name: string): string {
  return Buffer.from(name)
    .toString('latin1')
    .replace(/[^\w.-]/g, '_');
}

/** `name`, or else the first that is free of `name.SUFFIX`, `name.2`, `name.3` and so on. */
export function uniqueName(name: string, taken: ReadonlySet<string | undefined>, suffix = '2'): string {
  let free = taken.has(name) ? `${name}.${suffix}` : name;
  for (let count = 2; taken.has(free); count++) free = `${name}.${count}`;
  return free;
}

/**
 * The properties of a node before rules.
 * @param own those that its device asks for
 * @param taken the names of the nodes of its class
 * @param context the session manager's own properties
 */
export function nodePropsFor(
  backend: DeviceBackend,
  device: { readonly id: number; readonly props: Dict },
  own: Dict,
  taken: ReadonlySet<string | undefined>,
  context: Dict = new Map(),
): Dict {
  const { props } = device;
  const isSink = own.get('media.class')?.endsWith('/Sink') === true;
  const nameAfter = (deviceName: string): string => {
    const stem = deviceName.replace(
      new RegExp(`^${backend.name}_card`),
      `${backend.name}_${isSink ? 'output' : 'input'}`,
    );
    return `${stem}.${safeName(own.get('device.profile.name') ?? '')}`;
  };
  const former = props.get(FORMER_DEVICE_NAME);
  const description = `${props.get('device.description') ?? ''} ${own.get('device.profile.description') ?? ''}`;
  const priority = PRIORITY[isSink ? 'sink' : 'source'];
  const usual = dictOf(dictPick(props, ['device.bus', 'device.icon-name']), {
    'node.name': uniqueName(nameAfter(props.get('device.name') ?? ''), taken),
    [FORMER_NODE_NAME]: former && nameAfter(former),
    'node.description': description.replaceAll(':', ' ').trim(),
    'node.nick': props.get('device.nick'),
    'device.id': device.id,
    'priority.session': priority,
    'priority.driver': priority,
  });
  return dictOf(usual, backend.nodeProps?.(dictOf(usual, own), props, context), own);
}
