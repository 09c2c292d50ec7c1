import { type Dict, dictOf, type DictInit, ParamId, ParamInfoFlag } from '@pipeloom/spa';
import { LocalNode } from '../node/local-node.js';
import type { PortSpec } from '../node/local-port.js';
import { Direction } from '../media-node.js';
import type { PluginUse } from '../plugin.js';
import { dataThread, type Resource } from '../thread/data-thread.js';

export interface PacketNodeSpec<ToRender, FromRender> extends Pick<
  PortSpec,
  'direction' | 'formats' | 'buffersFor' | 'lendsBuffers'
> {
  readonly props: Dict;
  readonly portProps?: DictInit;
  readonly processor: PluginUse<ToRender, FromRender>;
}

/** A node with one port and no conversion, whose data the control thread handles packet by packet. */
export abstract class PacketNode<ToRender = never, FromRender = never> extends LocalNode<
  ToRender,
  FromRender
> {
  constructor({ props, portProps, processor, ...port }: PacketNodeSpec<ToRender, FromRender>) {
    const inputs = port.direction === Direction.Input ? 1 : 0;
    super({ props, processor, maxInputPorts: inputs, maxOutputPorts: 1 - inputs });
    this.afterEachCycle(() => this.afterCycle());
    // Session managers look at the node's formats to tell what it can be linked to.
    this.params.set(ParamId.EnumFormat, port.formats, ParamInfoFlag.Read);
    this.addPort({ ...port, id: 0, flags: 0, props: dictOf({ 'port.group': 'stream.0' }, portProps) });
    this.publish();
  }

  override close(): Promise<void> {
    const wasOpen = !this.isClosed;
    const closed = super.close();
    if (wasOpen) dataThread.release(this.detach());
    return closed;
  }

  protected abstract afterCycle(): void;
  /** Ends all waits, and returns what the data thread was using. */
  protected abstract detach(): Resource | undefined;
}
