import type { GraphView } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import type { InterfaceSpec } from '@pipeloom/protocol';
import { type Dict, dictOf } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';

const log = logger('s-monitors');

/** Makes an object that outlasts this process, and waits for the view. Resolves with false if it was refused. */
export async function createLingering(
  view: GraphView,
  factory: string,
  spec: InterfaceSpec,
  props: Dict,
): Promise<boolean> {
  const proxy = view.core.createObject(factory, spec, dictOf(props, { 'object.linger': true }));
  try {
    await proxy.bound();
    await view.settled();
    return true;
  } catch (error) {
    const name = props.get('node.name') ?? props.get('device.name') ?? factory;
    if (view.core.isOpen) log.warn(`cannot use ${name}: ${messageOf(error)}`);
    return false;
  } finally {
    proxy.destroy();
  }
}
