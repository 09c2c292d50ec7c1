import type { Rule } from '@pipeloom/context';
import { ClientDevice as ClientDeviceSpec, Device as Spec } from '@pipeloom/protocol';
import { SystemError } from '@pipeloom/sys-native';
import { AlsaCard } from '../alsa/card.js';
import { acceptImplementation, counted, Factory, handOver, tie } from '../core/factory.js';
import type { Module } from '../core/module.js';
import { ClientDevice } from '../device/client-device.js';
import { Device } from '../device/device.js';
import type { Node } from '../nodes/node.js';

/** Makes the devices that run in the daemon. */
export function addDeviceFactory(module: Module, rules: readonly Rule[], nodes: ReadonlySet<Node>): Factory {
  return new Factory(module, 'spa-device-factory', Spec, 'factory.name=<factory-name>', (props, order) => {
    const name = props.get('factory.name') ?? '';
    if (name !== 'api.alsa.acp.device')
      throw new SystemError('ENOENT', `there is no device factory named "${name}"`);
    const device = counted(order, () => {
      const card = new AlsaCard(props);
      try {
        const made = new Device(module.registry, rules, props, card);
        card.attach(made, nodes);
        return made;
      } catch (error) {
        card.close();
        throw error;
      }
    });
    handOver(device, order);
    device.publish();
  });
}

export function addClientDeviceFactory(module: Module, rules: readonly Rule[]): Factory {
  return new Factory(module, 'client-device', ClientDeviceSpec, undefined, (given, order) => {
    const { resource, props } = acceptImplementation(given, order);
    const impl = new ClientDevice(resource);
    const device = new Device(module.registry, rules, props, impl);
    tie(device, resource);
    resource.client.awaitEffect(impl.settled().then(() => device.publish()));
  });
}
