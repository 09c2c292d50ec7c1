import { writeSync } from 'node:fs';
import { ExportedNode, type Global, GraphView } from '@pipeloom/client';
import { AudioAdapter, dataThread, Direction } from '@pipeloom/graph';
import { audioFormatToPod, type Dict, ParamId } from '@pipeloom/spa';
import { arena, closeFd, Mapping, Poll, socketPair } from '@pipeloom/sys-native';
import { type ModuleInstance, uniqueName } from '../../instance/instance.js';
import type { Fault } from './faults.js';
import { LEVEL } from './messages.js';

const FRAMES = 8192;

interface TestOptions {
  readonly level: number;
  readonly fault: Fault | undefined;
  /** The name of a node. The fault comes as soon as that is there. */
  readonly trigger: string | undefined;
  readonly common: Dict;
}

export async function startTestPart(module: ModuleInstance, options: TestOptions): Promise<void> {
  const { level, fault, trigger, common } = options;
  const { guard, context } = module;
  const memory = Mapping.allocate(4 * FRAMES);
  module.own({ close: () => dataThread.release(memory) });
  arena.f32.fill(level, memory.address >> 2, (memory.address >> 2) + FRAMES);
  const name = common.get('node.name') ?? uniqueName('test-part');
  const usual = { 'node.name': name, 'media.name': name, 'media.class': 'Audio/Source' };
  const adapter = new AudioAdapter({
    direction: Direction.Output,
    props: module.nodeProps(Direction.Output, usual, { 'node.always-process': true }, common),
    formats: [audioFormatToPod({ format: 'F32P', positions: ['MONO'] }, ParamId.EnumFormat)],
    endpoint: LEVEL.with({ address: memory.address, frames: FRAMES }),
  });
  module.need(new ExportedNode(context.core, adapter));
  if (fault === undefined) return;

  const raise = (): never => {
    throw new Error(`a test fault in its ${fault}`);
  };
  const faults: Record<Fault, () => unknown> = {
    listener: raise,
    timer: () => guard.after(0, raise),
    descriptor() {
      const ends = socketPair();
      module.own({ close: () => ends.forEach((fd) => closeFd(fd)) });
      guard.watch(ends[0], Poll.In, raise);
      writeSync(ends[1], '!');
    },
    promise: () => guard.run(() => dataThread.sync().then(raise)),
    plugin: () => adapter.postToEndpoint('throw'),
    close: () => module.own({ close: raise }),
  };
  const consider = ({ props }: Global): void => {
    if (props.get('node.name') === trigger) faults[fault]();
  };
  const view = module.own(await GraphView.open(context.core, { Node: [] }));
  view.all('Node').forEach(consider);
  module.follow(view, { added: consider });
}
