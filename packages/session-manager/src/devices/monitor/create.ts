import type { GraphView } from '@pipeloom/client';
import type { InterfaceSpec } from '@pipeloom/protocol';
import { type Dict, dictOf } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';

/** Makes an object that outlasts this process, and waits for the view. Resolves with the fault if it was refused. */
export async function createLingering(
  view: GraphView,
  factory: string,
  spec: InterfaceSpec,
  props: Dict,
): Promise<string | undefined> {
  const proxy = view.core.createObject(factory, spec, dictOf(props, { 'object.linger': true }));
  try {
    await proxy.bound();
    await view.settled();
    return undefined;
  } catch (error) {
    const name = props.get('node.name') ?? props.get('device.name') ?? factory;
    return `cannot use ${name}: ${messageOf(error)}`;
  } finally {
    proxy.destroy();
  }
}
