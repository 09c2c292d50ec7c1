// A server with a few nodes, for the tests of all tools.
import { truncateSync } from 'node:fs';
import { afterAll, beforeAll } from '@jest/globals';
import {
  debian,
  encodeWav,
  ours,
  type Program,
  Sandbox,
  type Stack,
  startStack,
  until,
  type Vendor,
} from '@pipeloom/testkit';

export const VENDORS: Vendor[] = ['debian', 'ours'];

export interface Dumped {
  id: number;
  type: string;
  info?: {
    props: Record<string, unknown>;
    params: Record<string, Record<string, unknown>[]>;
    state?: string;
  } | null;
  props?: Record<string, unknown>;
  metadata?: { subject: number; key: string; value: unknown }[];
}

export function tool(vendor: Vendor, name: string): Program {
  return vendor === 'ours' ? ours(name) : debian(name);
}

/** The properties of a null sink or source, in SPA-JSON. */
export function nullNode(name: string, mediaClass = 'Audio/Sink', more = ''): string {
  return `{ factory.name = support.null-audio-sink, node.name = ${JSON.stringify(name)}, media.class = ${mediaClass},
    node.description = ${JSON.stringify(`The ${name}`)}, audio.position = [ FL FR ], ${more} }`;
}

export class Studio {
  box!: Sandbox;
  stack!: Stack;

  /** Starts before the tests of the enclosing block, with the sinks `speakers` and `spare` and the source `mic`. */
  constructor(vendor: Vendor, setUp?: (box: Sandbox) => void) {
    beforeAll(async () => {
      this.box = new Sandbox();
      setUp?.(this.box);
      const nodes = [
        nullNode('speakers', 'Audio/Sink', 'priority.session = 2000, monitor.channel-volumes = true'),
        nullNode('spare'),
        nullNode('mic', 'Audio/Source/Virtual', 'priority.session = 3000'),
      ];
      const objects = nodes.map((args) => `{ factory = adapter, args = ${args} }`);
      this.box.dropIn('pipewire.conf', `context.objects = [ ${objects.join('\n')} ]`);
      this.stack = await startStack(this.box, { daemon: vendor, sessionManager: vendor });
      await this.ready();
    });
    afterAll(() => this.box.close());
  }

  async ready(): Promise<void> {
    await Promise.all(['speakers', 'spare', 'mic'].map((name) => this.portsOf(name)));
    await until('the defaults', async () =>
      (await this.debian('pw-metadata', '0', 'default.audio.sink')).includes('speakers'),
    );
  }

  /** The path of a 44.1 kHz WAV that outlasts any test, and takes no room. */
  longSilence(): string {
    const size = 2 ** 28;
    const header = encodeWav(new Int16Array(), { rate: 44100 });
    header.writeUInt32LE(header.length - 8 + size, 4);
    header.writeUInt32LE(size, header.length - 4);
    const path = this.box.write('silence.wav', header);
    truncateSync(path, header.length + size);
    return path;
  }

  async debian(name: string, ...args: string[]): Promise<string> {
    return (await this.box.run(debian(name), args)).stdout;
  }

  async ours(name: string, ...args: string[]): Promise<string> {
    return (await this.box.run(ours(name), args)).stdout;
  }

  /** Waits until a node has two ports on one side. */
  async portsOf(name: string): Promise<void> {
    await until(
      `the ports of ${name}`,
      async () =>
        (await this.debian('pw-link', '-io')).includes(`${name}:`) &&
        (await this.debian('pw-link', '-io', name, name)).includes('_FR'),
    );
  }

  /** The node of a name, as Debian's pw-dump sees it, once it is there and `accept` holds. */
  node(name: string, accept: (node: Dumped) => boolean = () => true): Promise<Dumped> {
    return until(`the node ${name}`, async () => {
      const objects = JSON.parse(await this.debian('pw-dump', 'Node')) as Dumped[];
      return objects.find((object) => object.info?.props['node.name'] === name && accept(object));
    });
  }

  /** What our tool and Debian's print while the graph is at rest: Debian's says the same before and after. */
  async both(
    name: string,
    args: string[],
    clean: (output: string) => string = String,
  ): Promise<[ours: string, debian: string]> {
    for (;;) {
      const before = clean(await this.debian(name, ...args));
      const mine = clean(await this.ours(name, ...args));
      if (before === clean(await this.debian(name, ...args))) return [mine, before];
    }
  }
}
