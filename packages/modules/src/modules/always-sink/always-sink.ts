import type { Proxy } from '@pipeloom/client';
import type { Node } from '@pipeloom/protocol';
import { type Dict, dictOf, kind } from '@pipeloom/spa';
import { withDefault } from '../../arguments/declare.js';
import { formatProps } from '../../arguments/pulse.js';
import type { PulseGraph, PulseModule } from '../../definition/pulse-host.js';
import { definePulseModule } from '../../definition/pulse-module.js';
import type { ModuleInstance } from '../../instance/instance.js';
import { createNullSink } from '../null-sink/null-sink.js';

/** Our session manager makes a fallback of its own, and a card that changes profile is back within this. */
const GRACE_MS = 300;

export const alwaysSink: PulseModule = definePulseModule({
  description: 'Keeps a null sink while there is no other sink',
  loadsOnce: true,
  args: { name: withDefault('sink_name', kind.text, 'auto_null') },
  prepare({ name }, { usual }) {
    const props = dictOf(formatProps({ positions: usual.positions }), {
      'node.name': name,
      'node.description': 'Dummy Output',
      'node.virtual': true,
    });
    return { build: (module, { graph }) => keepSink(module, graph, props) };
  },
});

async function keepSink(module: ModuleInstance, graph: PulseGraph, props: Dict): Promise<void> {
  let fallback: Proxy<typeof Node> | undefined;
  let waiting: Promise<void> | undefined;
  // A filter does not count: it needs a sink to play to.
  const needed = (): boolean =>
    graph.core.isOpen &&
    graph.sinks().every((node) => node.id === fallback?.globalId || node.props.has('node.link-group'));
  const review = (): void => {
    if (!needed()) fallback?.destroy();
    else if (fallback?.isClosed ?? true) {
      waiting ??= new Promise((resolve) => {
        const endWait = module.guard.onClose(resolve);
        module.guard.after(GRACE_MS, () => {
          waiting = undefined;
          fallback = needed() ? createNullSink(graph.core, props) : undefined;
          endWait();
        });
      });
    }
    if (fallback?.isClosed) fallback = undefined;
  };
  module.own({ close: () => fallback?.destroy() });
  module.follow(graph.view, { updated: review });
  review();
  await waiting;
}
