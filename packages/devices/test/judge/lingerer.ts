// PipeWire 1.4.2 keeps the stale params of a device for good if a client leaves while it is asking for new ones, and
// pactl leaves as soon as its change is under way. So its connection is passed through here, and outlives it.
import { once } from 'node:events';
import { connect, createServer, type Server, type Socket } from 'node:net';
import type { Sandbox } from '@pipeloom/testkit';

export class Lingerer {
  readonly #left: Socket[] = [];
  #server: Server | undefined;

  /** Pulse clients that start from here on come through it. */
  async start(box: Sandbox): Promise<void> {
    this.#server = createServer((client) => {
      const server = connect(box.pulseSocket).on('error', () => client.destroy());
      client.pipe(server, { end: false });
      server.on('data', (bytes) => client.writable && client.write(bytes));
      client.on('error', () => client.destroy()).on('close', () => this.#left.push(server));
    }).listen(box.path('lingerer'));
    await once(this.#server, 'listening');
    box.env.PULSE_SERVER = `unix:${box.path('lingerer')}`;
  }

  /** Ends the connections of the clients that have left. Call it while the server rests. */
  release(): void {
    for (const socket of this.#left.splice(0)) socket.destroy();
  }

  close(): void {
    this.release();
    this.#server?.close();
  }
}
