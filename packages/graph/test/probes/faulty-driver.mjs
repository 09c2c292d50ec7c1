// Exports a driver for the group "shared", which throws when a line comes on standard input. The node is kept.
import { connect, ExportedNode } from '@pipeloom/client';
import { definePlugin, LocalNode } from '@pipeloom/graph';
import { dictOf } from '@pipeloom/spa';

const props = dictOf({
  'node.name': 'faulty',
  'node.driver': true,
  'priority.driver': 1e6,
  'node.group': 'shared',
});
const processor = definePlugin(new URL('faulty.plugin.mjs', import.meta.url)).with();
const node = new LocalNode({ props, processor, maxInputPorts: 0, maxOutputPorts: 0 });
new ExportedNode(await connect(), node).on('error', (error) => console.log(`owner: ${error.message}`));
process.stdin.on('data', () => node.post());
