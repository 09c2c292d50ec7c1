import { logger } from '@pipeloom/context';
import { type DeviceNode, isBuffered, type RunningDevice } from '@pipeloom/devices';
import { LocalNode, type MediaNode, type Params } from '@pipeloom/graph';
import { type Dict, dictInt, get, type ObjectPod, ObjectType, ParamId, pod, PropKey } from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import { Node } from '../nodes/node.js';
import type { Device, DeviceImpl } from './device.js';

const log = logger('pw.device');
const LOCK = 'channelmix.lock-volumes';

/** A back end's device in the daemon. Its nodes are those of the daemon that have its `device.id`. */
export class LocalDevice implements DeviceImpl {
  readonly hooks: DeviceImpl['hooks'];
  readonly params: Params;
  readonly #running: RunningDevice;
  #stopWatching: (() => void) | undefined;

  constructor(running: RunningDevice) {
    this.#running = running;
    this.hooks = running.hooks;
    this.params = running.params;
  }

  get props(): Dict {
    return this.#running.props;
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
    return this.#running.settled();
  }

  close(): void {
    this.#stopWatching?.();
    this.#running.close();
  }
}

function asDeviceNode(node: Node): DeviceNode {
  return {
    props: node.props,
    buffer: isBuffered(node.impl) ? node.impl : undefined,
    updateProperties: (props) => node.impl instanceof LocalNode && node.impl.updateProperties(props),
    setProps(param) {
      try {
        setLevels(node.impl, param);
      } catch (error) {
        // The node applies what it can before it refuses the rest.
        log.warn(`${node.label} has not taken all of its route's properties: ${messageOf(error)}`);
      }
    },
    destroy: () => node.destroy(),
  };
}

/** A lock on the node does not hold against its route. Else it could be at full volume while it is shown as muted. */
function setLevels(impl: MediaNode, levels: ObjectPod): void {
  const settings = get.pairs(impl.info.params.get(ParamId.Props)?.values[0], PropKey.params);
  if (!get.bool(settings?.get(LOCK))) return impl.setParam(ParamId.Props, 0, levels);
  const lock = (isLocked: boolean): pod.Values => ({
    [PropKey.params]: pod.struct(pod.string(LOCK), pod.bool(isLocked)),
  });
  impl.setParam(ParamId.Props, 0, pod.object(ObjectType.Props, ParamId.Props, lock(false)));
  impl.setParam(ParamId.Props, 0, pod.withValues(levels, lock(true)));
}
