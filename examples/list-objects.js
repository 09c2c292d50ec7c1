// Prints the nodes of the graph, and what each is linked to.
import { connect } from 'pipeloom';

const loom = await connect();
for (const node of loom.objects('node')) {
  const links = loom.objects('link').filter((link) => link.outputNodeId === node.id);
  const targets = new Set(links.map((link) => loom.node(link.inputNodeId).name));
  console.log(node.id, node.name, node.mediaClass ?? '-', node.state, ...targets);
}
await loom.close();
