import { existsSync, readFileSync } from 'node:fs';
import type { Child } from './child.js';
import { allowLateClients } from './late-clients.js';
import { debian, ours } from './programs.js';
import { Recording } from './recording.js';
import { Sandbox } from './sandbox.js';
import { type Stack, type StackChoice, startStack, type Vendor } from './servers.js';
import { sine } from './signal/generate.js';
import { asS16, bytesOf, floatToS16 } from './signal/samples.js';
import { encodeWav, type Wav } from './signal/wav.js';
import { until } from './wait.js';

/** An object as `pw-dump` or `pactl -f json` prints it. */
export type Printed = Record<string, unknown>;

export interface Dumped {
  readonly id: number;
  readonly type: string;
  readonly info?: {
    readonly props: Printed;
    readonly params?: Record<string, Printed[]>;
    readonly state?: string;
  };
}

/** A sandbox with a server in it, and the things that a user does there with Debian's programs. */
export class Desk extends Sandbox {
  #clips = 0;

  constructor() {
    super();
    allowLateClients(this, 'ours');
  }

  async debian(name: string, ...args: string[]): Promise<string> {
    return (await this.run(debian(name), args)).stdout;
  }

  async ours(name: string, ...args: string[]): Promise<string> {
    return (await this.run(ours(name), args)).stdout;
  }

  async pactl(...args: string[]): Promise<string> {
    return (await this.debian('pactl', ...args)).trim();
  }

  async list(what: string): Promise<Printed[]> {
    return JSON.parse(await this.pactl('-f', 'json', 'list', what)) as Printed[];
  }

  /** Loads a null sink, and resolves with the index of its module. */
  sink(name: string, ...args: string[]): Promise<string> {
    return this.pactl('load-module', 'module-null-sink', `sink_name=${name}`, ...args);
  }

  /** Starts parec on a source such as `a.monitor`, and waits until samples come. */
  async record(
    source: string,
    format: 's16le' | 'float32le' = 's16le',
    channels: number = 2,
  ): Promise<Recording> {
    const args = [
      '-d',
      source,
      `--format=${format}`,
      '--rate=48000',
      `--channels=${channels}`,
      '--latency-msec=50',
    ];
    const child = this.spawn(debian('parec'), args);
    await child.waitForBytes(1);
    return new Recording(child, channels * (format === 's16le' ? 2 : 4));
  }

  /** Writes samples as a WAV file, and returns its path. */
  wav(samples: Wav['samples'], options?: { rate?: number; channels?: number }): string {
    return this.write(`clip-${++this.#clips}.wav`, encodeWav(samples, options));
  }

  /** Starts paplay on a stereo tone of 1 kHz that lasts a minute, as an application of this name. */
  async playTone(name: string, ...args: string[]): Promise<{ child: Child; index: string }> {
    const path = this.path('tone.wav');
    if (!existsSync(path)) {
      const second = bytesOf(floatToS16(sine({ frequency: 1000, frames: 48000, channels: 2 })));
      this.write('tone.wav', encodeWav(asS16(Buffer.concat(Array<Buffer>(60).fill(second)))));
    }
    const child = this.spawn(debian('paplay'), ['-v', `--client-name=${name}`, ...args, path]);
    await child.waitForOutput('Stream started');
    return { child, index: String((await this.sinkInput(name))?.index) };
  }

  async sinkInput(application: string): Promise<Printed | undefined> {
    return (await this.list('sink-inputs')).find(
      ({ properties }) => (properties as Printed)['application.name'] === application,
    );
  }

  /** The name of the sink that an application plays to. */
  async sinkOf(application: string): Promise<unknown> {
    const input = await this.sinkInput(application);
    return (await this.list('sinks')).find(({ index }) => index === input?.sink)?.name;
  }

  async dump(): Promise<Dumped[]> {
    return JSON.parse(await this.ours('pw-dump')) as Dumped[];
  }

  /** The node of a name, once it is there and `accept` holds. */
  node(name: string, accept: (node: Dumped) => boolean = () => true): Promise<Dumped> {
    return until(`the node ${name}`, async () => {
      const objects = JSON.parse(await this.debian('pw-dump', 'Node')) as Dumped[];
      return objects.find((object) => object.info?.props['node.name'] === name && accept(object));
    });
  }

  /** Waits until `pw-link` with these flags prints a text. */
  async linkShows(flags: string, text: string): Promise<void> {
    await until(`${text} in pw-link ${flags}`, async () =>
      (await this.debian('pw-link', flags)).includes(text),
    );
  }
}

/** Runs a test on a desk of its own. `setUp` may write config files first. */
export async function withDesk(
  choice: Vendor | StackChoice,
  body: (desk: Desk, stack: Stack) => Promise<void>,
  setUp?: (desk: Desk) => unknown,
): Promise<void> {
  const desk = new Desk();
  try {
    await setUp?.(desk);
    await body(desk, await startStack(desk, choice));
  } finally {
    await desk.close();
  }
}

/** The processes that a process has started, by the last word of their titles. */
export function childrenOf(pid: number): Map<string, number> {
  const pids = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
  const titleOf = (child: string): string =>
    readFileSync(`/proc/${child}/cmdline`, 'utf8').replace(/\0+$/, '');
  return new Map(pids.map((child) => [titleOf(child).split(/[ \0]/).at(-1) ?? '', Number(child)]));
}
