// Every module, by its folder. Loading, `pipeloom check`, the pulse server and the usage texts know no others.
export { alsaDevice } from './modules/alsa-device/index.js';
export { alwaysSink } from './modules/always-sink/index.js';
export { builtIn } from './modules/built-in/index.js';
export { combineStream } from './modules/combine-stream/index.js';
export { deviceManager } from './modules/device-manager/index.js';
export { deviceRestore } from './modules/device-restore/index.js';
export { filterChain } from './modules/filter-chain/index.js';
export { loopback } from './modules/loopback/index.js';
export { nativeProtocol } from './modules/native-protocol/index.js';
export { nullSink } from './modules/null-sink/index.js';
export { pipeTunnel } from './modules/pipe-tunnel/index.js';
export { protocolSimple } from './modules/protocol-simple/index.js';
export { pulseTunnel } from './modules/pulse-tunnel/index.js';
export { streamRestore } from './modules/stream-restore/index.js';
export { switchOnConnect } from './modules/switch-on-connect/index.js';
export { testPart } from './modules/test-part/index.js';
