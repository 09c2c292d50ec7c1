import { logger } from '@pipeloom/context';
import type { DeviceNode, RunningDevice } from '@pipeloom/devices';
import { dataThread, type Params } from '@pipeloom/graph';
import { type Dict, dictInt, type ObjectPod, ParamId } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import { Node } from '../nodes/node.js';
import type { Device, DeviceImpl } from './device.js';

const log = logger('pw.device');

/** A back end's device in the daemon. Its nodes are those of the daemon that have its `device.id`. */
export class LocalDevice implements DeviceImpl {
  readonly hooks: DeviceImpl['hooks'];
  readonly props: Dict;
  readonly params: Params;
  readonly #running: RunningDevice;
  #stopWatching: (() => void) | undefined;

  constructor(running: RunningDevice) {
    this.#running = running;
    this.hooks = running.hooks;
    this.props = running.props;
    this.params = running.params;
  }

  start(device: Device, nodes: ReadonlySet<Node>): void {
    const isOwn = ({ props, remote }: Node): boolean => !remote && dictInt(props, 'device.id') === device.id;
    this.#stopWatching = device.registry.hooks.on('added', (global) => {
      if (global instanceof Node && isOwn(global)) this.#running.nodeAdded(asDeviceNode(global));
    });
    this.#running.start(device.props, () => [...nodes].filter(isOwn).map(asDeviceNode));
  }

  setParam(id: number, _flags: number, param: ObjectPod | null): Promise<void> {
    this.#running.setParam(id, param);
    return dataThread.sync();
  }

  close(): void {
    this.#stopWatching?.();
    this.#running.close();
  }
}

function asDeviceNode(node: Node): DeviceNode {
  return {
    props: node.props,
    setProps(param) {
      try {
        node.impl.setParam(ParamId.Props, 0, param);
      } catch (error) {
        // The node applies what it can before it refuses the rest, as under channelmix.lock-volumes.
        log.warn(`${node.label} has not taken all of its route's properties: ${messageOf(error)}`);
      }
    },
    destroy: () => node.destroy(),
  };
}
