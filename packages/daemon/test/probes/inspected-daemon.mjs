// The daemon, with commands on standard input. With the argument "pulse", that server shares its data thread.
// - block: stalls its main thread for 200 ms.
// - heap: each second one prints the bytes that its data thread has allocated since the one before.
// - break NAME: makes that node throw on the data thread.
import { createInterface } from 'node:readline';
import { setFlagsFromString } from 'node:v8';
import { loadConfig } from '@pipeloom/context';
import { startDaemon } from '@pipeloom/daemon';
import { definePlugin, LocalNode } from '@pipeloom/graph';
import { startPulseServer } from '@pipeloom/pulse-server';
import { createEventfd, signalEventfd } from '@pipeloom/sys-native';

const nodes = new Map();
const { setTransport } = LocalNode.prototype;
LocalNode.prototype.setTransport = function (activation) {
  nodes.set(this.info.props.get('node.name'), this);
  setTransport.call(this, activation);
};

await startDaemon({ config: loadConfig('pipewire.conf') });
if (process.argv[2] === 'pulse') await startPulseServer({ config: loadConfig('pipewire-pulse.conf') });
const eventfd = createEventfd();
const processor = definePlugin(new URL('heap-meter.mjs', import.meta.url)).with({ eventfd });
const meter = new LocalNode({ props: new Map(), processor, maxInputPorts: 0, maxOutputPorts: 0 });
meter.hooks.on('message', (bytes) => console.log(`heap ${bytes}`));
console.log('ready');

for await (const line of createInterface(process.stdin)) {
  if (line === 'heap') {
    // An inline cache allocates when a branch first runs. Without any from the start, the daemon would crawl.
    setFlagsFromString('--no-use-ic');
    signalEventfd(eventfd);
    console.log('signalled');
  } else if (line.startsWith('break ')) {
    LocalNode.prototype.post.call(nodes.get(line.slice('break '.length)), null);
  } else {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    console.log('unblocked');
  }
}
