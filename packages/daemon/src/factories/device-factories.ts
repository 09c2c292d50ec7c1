import type { Rule } from '@pipeloom/context';
import { deviceFactories, RunningDevice } from '@pipeloom/devices';
import { ClientDevice as ClientDeviceSpec, Device as Spec } from '@pipeloom/protocol';
import { declareUnread } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { acceptImplementation, counted, Factory, handOver, type Make, tie } from '../core/factory.js';
import type { Module } from '../core/module.js';
import { ClientDevice } from '../device/client-device.js';
import { Device } from '../device/device.js';
import { LocalDevice } from '../device/local-device.js';
import type { Node } from '../nodes/node.js';
import { judgeProps } from './judge-props.js';

declareUnread('object', "the session manager sets a new device's params; device.profile names its profile", {
  'device.param.*': [],
});

/** Makes the devices that run in the daemon. */
export function addDeviceFactory(module: Module, rules: readonly Rule[], nodes: ReadonlySet<Node>): Factory {
  const make: Make = (props, order) => {
    judgeProps('device', props, order);
    const name = props.get('factory.name') ?? '';
    const factory = deviceFactories.get(name);
    if (!factory) throw new SystemError('ENOENT', `there is no device factory named "${name}"`);
    const device = counted(order, () => {
      const impl = new LocalDevice(new RunningDevice(factory, props));
      let made: Device | undefined;
      try {
        made = new Device(module.registry, rules, props, impl);
        impl.start(made, nodes);
        return made;
      } catch (error) {
        if (made) made.destroy();
        else impl.close();
        throw error;
      }
    });
    handOver(device, order);
    device.publish();
  };
  return new Factory(module, 'spa-device-factory', Spec, 'factory.name=<factory-name>', make, (props) =>
    deviceFactories.load(props.get('factory.name') ?? ''),
  );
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
