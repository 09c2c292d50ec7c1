// With client.conf's settings, prints what the data thread makes of half the smallest normal double.
import { loadConfig } from '@pipeloom/context';
import { configureDataThread, dataThread, definePlugin, LocalNode } from '@pipeloom/graph';

configureDataThread(loadConfig('client.conf'));
const processor = definePlugin(new URL('halve.plugin.mjs', import.meta.url)).with(2 ** -1022);
const node = new LocalNode({ props: new Map(), processor, maxInputPorts: 0, maxOutputPorts: 0 });
node.hooks.on('message', (half) => console.log(half));
await dataThread.sync();
