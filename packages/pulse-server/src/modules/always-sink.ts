import { setTimeout as sleep } from 'node:timers/promises';
import type { Proxy } from '@pipeloom/client';
import type { Node } from '@pipeloom/protocol';
import { dictOf } from '@pipeloom/spa';
import { formatProps, type ModuleType } from './module-type.js';
import { createNullSink } from './null-sink.js';

/** Our session manager makes a fallback of its own, and a card that changes profile is back within this. */
const GRACE_MS = 300;

export const alwaysSink: ModuleType = {
  description: 'Keeps a null sink while there is no other sink',
  keys: ['sink_name'],
  loadsOnce: true,

  async build({ args, usual }, catalog) {
    const { remote } = catalog;
    const name = args.text('sink_name') ?? 'auto_null';
    const props = dictOf(formatProps({ positions: usual.positions }), {
      'node.name': name,
      'node.description': 'Dummy Output',
      'node.virtual': true,
    });
    let fallback: Proxy<typeof Node> | undefined;
    let waiting: Promise<void> | undefined;
    let closed = false;
    // A filter does not count: it needs a sink to play to.
    const needed = (): boolean =>
      !closed &&
      remote.core.isOpen &&
      catalog
        .all('sink')
        .every((node) => node.id === fallback?.globalId || node.props.has('node.link-group'));
    const review = (): void => {
      if (!needed()) fallback?.destroy();
      else if (fallback?.isClosed ?? true) {
        waiting ??= sleep(GRACE_MS).then(() => {
          waiting = undefined;
          fallback = needed() ? createNullSink(remote, props) : undefined;
        });
      }
      if (fallback?.isClosed) fallback = undefined;
    };
    const stop = remote.view.on('updated', review);
    review();
    await waiting;
    return {
      close() {
        closed = true;
        stop();
        review();
      },
    };
  },
};
