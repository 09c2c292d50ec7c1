import { type ExportedNode, streamProps } from '@pipeloom/client';
import { Direction, VideoInputNode, VideoOutputNode } from '@pipeloom/graph';
import { Hooks } from '@pipeloom/spa';
import { pastGuards } from '@pipeloom/sys-native';
import { exportNode, GraphHandle } from './handle.js';
import { inRange, nodeProps } from './options.js';
import type { Session } from './session.js';
import type { VideoInput, VideoInputOptions, VideoOutput, VideoOutputOptions } from './types.js';

class VideoSender extends GraphHandle<ExportedNode<VideoOutputNode>> {
  readonly room = new Hooks<{ maybe: [] }>();
  #queue: Promise<unknown> = Promise.resolve();

  write(frame: Uint8Array): Promise<void> {
    const written = this.#queue.then(async () => {
      while (!this.thing.node.offer(frame))
        await new Promise<void>((resolve) => this.room.once('maybe', resolve));
    });
    this.#queue = Promise.allSettled([written]);
    return written;
  }
}

export async function createVideoOutput(session: Session, options: VideoOutputOptions): Promise<VideoOutput> {
  const { width, height, format = 'RGBA', frameRate = 30 } = options;
  const denom = Number.isInteger(inRange('frameRate', frameRate, 0.5, 1000, 'number')) ? 1 : 1000;
  const shape = {
    format,
    width: inRange('width', width, 1, 8192),
    height: inRange('height', height, 1, 8192),
    frameRate: { num: Math.round(frameRate * denom), denom },
  };
  const usual = { 'media.class': 'Video/Source', 'media.role': 'Camera', 'node.driver': true };
  const props = streamProps(
    session.view.core,
    Direction.Output,
    'Video',
    nodeProps(session, options, 'output', usual),
  );
  const handle = new VideoSender();
  const wake = (): number => handle.room.emit('maybe');
  return handle.on('close', wake).open(session, options.signal, (view, fail) => {
    const node = new VideoOutputNode(shape, props);
    node.events.on('cycle', wake);
    return exportNode(view, node, fail);
  });
}

export async function createVideoInput(session: Session, options: VideoInputOptions): Promise<VideoInput> {
  const props = streamProps(
    session.view.core,
    Direction.Input,
    'Video',
    nodeProps(session, options, 'input', { 'media.category': 'Capture' }),
  );
  const handle = new GraphHandle();
  return handle.open(session, options.signal, (view, fail) => {
    const node = new VideoInputNode({ format: options.format }, props);
    node.events.on(
      'frame',
      pastGuards(({ format, width, height, data, time }) =>
        handle.emit('frame', { format, width, height, data, time }),
      ),
    );
    return exportNode(view, node, fail);
  });
}
