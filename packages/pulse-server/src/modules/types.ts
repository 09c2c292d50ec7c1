import { alwaysSink } from './always-sink.js';
import { deviceRestore } from './device-restore.js';
import { combineSink, loopback, remapSink, remapSource, virtualSink, virtualSource } from './loopbacks.js';
import type { ModuleType } from './module-type.js';
import { nativeProtocolTcp, nativeProtocolUnix } from './native-protocol.js';
import { nullSink } from './null-sink.js';
import { streamRestore } from './stream-restore.js';
import { switchOnConnect } from './switch-on-connect.js';
import { pipeSink, pipeSource, simpleProtocolTcp, tunnelSink, tunnelSource } from './tunnels.js';

/** Some programs test for this name to tell whether the server ranks devices. The session manager does that. */
const deviceManager: ModuleType = {
  description: 'Stands for the session manager, which ranks the devices',
  keys: [],
  loadsOnce: true,
};

export const MODULE_TYPES: ReadonlyMap<string, ModuleType> = new Map([
  ['module-always-sink', alwaysSink],
  ['module-combine-sink', combineSink],
  ['module-device-manager', deviceManager],
  ['module-device-restore', deviceRestore],
  ['module-loopback', loopback],
  ['module-native-protocol-tcp', nativeProtocolTcp],
  ['module-native-protocol-unix', nativeProtocolUnix],
  ['module-null-sink', nullSink],
  ['module-pipe-sink', pipeSink],
  ['module-pipe-source', pipeSource],
  ['module-remap-sink', remapSink],
  ['module-remap-source', remapSource],
  ['module-simple-protocol-tcp', simpleProtocolTcp],
  ['module-stream-restore', streamRestore],
  ['module-switch-on-connect', switchOnConnect],
  ['module-tunnel-sink', tunnelSink],
  ['module-tunnel-source', tunnelSource],
  ['module-virtual-sink', virtualSink],
  ['module-virtual-source', virtualSource],
]);

export function usageOf({ keys }: ModuleType): string {
  return keys.map((key) => `${key}=<value>`).join(' ');
}

/** The answer to `pactl send-message /core pipewire-pulse:describe-module NAME`. */
export function describeModuleType(name: string): string {
  const type = MODULE_TYPES.get(name);
  if (!type) return 'Failed to open module.\n';
  const once = type.loadsOnce ? 'Yes' : 'No';
  return `Name: ${name}\nDescription: ${type.description}\nUsage: ${usageOf(type)}\nLoad Once: ${once}\n`;
}
