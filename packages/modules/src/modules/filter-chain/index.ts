import { required } from '../../arguments/declare.js';
import { OBJECT } from '../../arguments/nested.js';
import { PAIR } from '../../arguments/pair.js';
import { defineModule, type GraphModule } from '../../definition/module.js';

export const filterChain: GraphModule = defineModule({
  name: 'libpipewire-module-filter-chain',
  description: 'Filters between two nodes',
  args: { ...PAIR, filters: required('filter.graph', OBJECT) },
  check: async (args, judge) => ({
    sides: args,
    filters: await (await import('./read-graph.js')).readFilterGraph(args.filters, judge),
  }),
  load: async (module, { sides, filters }) =>
    (await import('./filter-chain.js')).startFilterChain(module, sides, filters),
});
