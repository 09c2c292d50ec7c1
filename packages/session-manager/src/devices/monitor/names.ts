// The names of devices and of their nodes. They are WirePlumber's, which people's rules match.
import type { DeviceBackend, Found } from '@pipeloom/devices';
import { type Dict, dictOf, dictPick } from '@pipeloom/spa';

/** Microphones drive before speakers. */
const PRIORITY = { sink: 1000, source: 2000 };

/** The name that a device gets unless another has it. */
export function usualDeviceName(backend: DeviceBackend, found: Found): string {
  return `${backend.name}_card.${found.name.replace(/[^\w.-]/g, '_')}`;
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
 */
export function nodePropsFor(
  backend: DeviceBackend,
  device: { readonly id: number; readonly props: Dict },
  own: Dict,
  taken: ReadonlySet<string | undefined>,
): Dict {
  const { props } = device;
  const isSink = own.get('media.class')?.endsWith('/Sink') === true;
  const stem = (props.get('device.name') ?? '').replace(
    new RegExp(`^${backend.name}_card`),
    `${backend.name}_${isSink ? 'output' : 'input'}`,
  );
  const inherited = dictPick(props, [...(backend.inheritedKeys ?? []), 'device.bus', 'device.icon-name']);
  const node = dictOf(inherited, own, {
    'node.name': uniqueName(`${stem}.${own.get('device.profile.name') ?? ''}`, taken),
    'node.description': `${props.get('device.description') ?? ''} ${own.get('device.profile.description') ?? ''}`,
    'node.nick': props.get('device.nick'),
    'device.id': device.id,
  });
  const usual = PRIORITY[isSink ? 'sink' : 'source'];
  const priority = backend.priorityOf?.(node, usual) ?? usual;
  return dictOf(node, { 'priority.session': priority, 'priority.driver': priority });
}
