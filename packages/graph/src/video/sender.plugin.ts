// Sends one queued video frame in each cycle. As the driver, it runs the cycles at the frame rate.
import { copy } from '@pipeloom/dsp/render';
import { Clock, HeaderMeta } from '../layout/structs.js';
import { copy64, load, store, store64, wrappingAdd } from '../layout/words.js';
import { Packet, PacketQueue } from '../packets/packet-queue.js';
import type { CreateProcessor } from '../render/processor.js';
import { TimerClock } from '../timer/timer-clock.js';
import type { VIDEO_SENDER } from './messages.js';

export const create: CreateProcessor<typeof VIDEO_SENDER> = (host, options) => {
  const queue = new PacketQueue(options.queue);
  const clock = new TimerClock(host, options.timer);
  let sent = 0;

  function process(): void {
    const packet = queue.front;
    const port = host.outputs[0];
    // The owner also needs the cycles after the last frame, to learn that it has arrived.
    host.wakeControl();
    if (packet === 0 || port === undefined) return;
    const size = load(packet + Packet.size);
    if (port.begin(size) === 0) return;
    copy(port.data, packet + Packet.data, size);
    if (port.header !== 0) {
      store(port.header + HeaderMeta.flags, 0);
      copy64(port.header + HeaderMeta.pts, host.position + Clock.nsec);
      store64(port.header + HeaderMeta.seq, sent);
    }
    port.commit(size, load(packet + Packet.tag), false);
    sent = wrappingAdd(sent, 1);
    queue.shift();
  }

  return { leads: true, process, setState: (state) => clock.setState(state), close: () => clock.close() };
};
