import { definePulseOnly, type ModuleDefinition } from '../../definition/module.js';

export const nativeProtocol: ModuleDefinition = definePulseOnly({
  'module-native-protocol-tcp': async () => (await import('./native-protocol.js')).overTcp,
  'module-native-protocol-unix': async () => (await import('./native-protocol.js')).overUnix,
});
