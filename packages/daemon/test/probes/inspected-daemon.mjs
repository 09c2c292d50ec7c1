// The daemon, with commands on standard input: "block" stalls its main thread for 200 ms, and "heap" prints the
// bytes that its data thread has in its young generation. With the argument "pulse", that server shares the thread.
import { createInterface } from 'node:readline';
import { loadConfig } from '@pipeloom/context';
import { startDaemon } from '@pipeloom/daemon';
import { definePlugin, LocalNode } from '@pipeloom/graph';
import { startPulseServer } from '@pipeloom/pulse-server';

await startDaemon({ config: loadConfig('pipewire.conf') });
if (process.argv[2] === 'pulse') await startPulseServer({ config: loadConfig('pipewire-pulse.conf') });
const processor = definePlugin(new URL('heap-meter.mjs', import.meta.url)).with();
const meter = new LocalNode({ props: new Map(), processor, maxInputPorts: 0, maxOutputPorts: 0 });
meter.hooks.on('message', (bytes) => console.log(`heap ${bytes}`));
console.log('ready');

for await (const line of createInterface(process.stdin)) {
  if (line === 'heap') meter.post(line);
  else {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
    console.log('unblocked');
  }
}
