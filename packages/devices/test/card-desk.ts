import { existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import {
  type Child,
  debian,
  Desk,
  type Printed,
  startDaemon,
  startPulseServer,
  startSessionManager,
  until,
} from '@pipeloom/testkit';
import { unpack } from 'msgpackr';
import { type CardModel, keyOf, MockCard, now, useSystemData } from './mock-card/index.js';

const START = {
  daemon: startDaemon,
  'session-manager': startSessionManager,
  'pulse-server': startPulseServer,
};
export type Service = keyof typeof START;

/** The frames in a card's buffer, and so the longest that a sample can wait there, in seconds. */
const BUFFER = 8192;
export const BUFFER_SECONDS: number = BUFFER / 48_000;

export interface Shown {
  readonly index: unknown;
  readonly name: string;
  readonly port: string;
  readonly ports: readonly string[];
  readonly percent: number;
  readonly isMuted: boolean;
}

export const decibelsOf = (percent: number): number => 60 * Math.log10(percent / 100);

export interface CardSetup {
  readonly hasData: boolean;
  /** Properties of the card. */
  readonly props?: string;
  /** More of wireplumber.conf. */
  readonly config?: string;
}

/** One mock card, with services that nothing restarts, and a stream that never ends. */
export class CardDesk extends Desk {
  card!: MockCard;
  readonly services: Map<Service, Child> = new Map();
  #player: Child | undefined;
  #uptime = 0;

  static async with(
    model: CardModel,
    setup: CardSetup,
    body: (desk: CardDesk) => Promise<void>,
  ): Promise<void> {
    const desk = new CardDesk();
    try {
      await desk.open(model, setup);
      await body(desk);
    } finally {
      await desk.close();
    }
  }

  async open(model: CardModel, { hasData, props = '', config = '' }: CardSetup): Promise<void> {
    const rule = (key: string, text: string) =>
      `{ matches = [ { ${key} = "~alsa_" } ] actions = { update-props = { ${text} } } }`;
    // A full buffer makes a wrong order last long enough to be seen.
    const sizes = `api.alsa.period-size = 512, api.alsa.period-num = ${BUFFER / 512}, api.alsa.headroom = ${BUFFER / 2}`;
    this.dropIn(
      'wireplumber.conf',
      `monitor.alsa.rules = [ ${rule('node.name', sizes)} ${rule('device.name', props)} ]\n${config}`,
    );
    useSystemData(this, hasData);
    this.#passTime();
    this.card = await MockCard.plugInto(this, model);
    await this.revive();
  }

  /** Starts the services that are not running. */
  async revive(): Promise<void> {
    for (const name of Object.keys(START) as Service[])
      if (!this.services.get(name)?.running)
        this.services.set(name, await START[name](this, 'ours', { env: this.card.env }));
  }

  async kill(name: Service): Promise<void> {
    await this.services.get(name)?.stop('SIGKILL');
  }

  /** The system sleeps for an hour, and the driver comes back with every control at its loudest. */
  async sleep(): Promise<void> {
    const { card } = this;
    const daemon = this.services.get('daemon');
    daemon?.signal('SIGSTOP');
    await until('the daemon to stop', () => isStopped(Number(daemon?.pid)));
    card.suspend();
    this.#passTime();
    for (const control of card.model.controls.filter(
      (each) => each.isWritable && / (Volume|Switch)$/.test(each.name),
    ))
      card.set(keyOf(control), control.max);
    daemon?.signal('SIGCONT');
  }

  /** Plays full scale to the default sink, unless that is going on. As unsigned bytes, zeros are the lowest value. */
  async play(): Promise<void> {
    if (this.#player?.running) return;
    // Two at once would be more than full scale.
    await until('no stream', async () => (await this.list('sink-inputs')).length === 0);
    this.#player = this.spawn(debian('pacat'), [
      '-v',
      '--format=u8',
      '--rate=48000',
      '--latency-msec=200',
      '/dev/zero',
    ]);
    await this.#player.waitForOutput('Stream started');
  }

  async stopPlaying(): Promise<void> {
    await this.#player?.stop('SIGKILL');
  }

  /** The card's sinks or sources that have a port. */
  async shown(kind: 'sinks' | 'sources' = 'sinks'): Promise<Shown[]> {
    const own = (await this.list(kind)).filter(
      ({ name, active_port }) => active_port && !String(name).endsWith('.monitor'),
    );
    return own.map(({ index, name, active_port, ports, volume, mute }) => ({
      index,
      name: String(name),
      port: String(active_port),
      ports: (ports as Printed[]).map((port) => String(port.name)),
      percent: parseInt(String(Object.values(volume as Record<string, Printed>)[0]?.value_percent)),
      isMuted: mute === true,
    }));
  }

  /** The sink whose port has this in its name, once there is one. */
  sinkAt(port: RegExp): Promise<Shown> {
    return until(`a sink at ${port}`, async () => (await this.shown()).find((sink) => port.test(sink.port)));
  }

  /** Waits for a block at this level, to a fifth of a dB. */
  async hears(socket: string, decibels: number): Promise<void> {
    const since = now();
    const isRight = (level: number) => level === decibels || Math.abs(level - decibels) < 0.2;
    await until(`${decibels.toFixed(1)} dB at ${socket}`, () => {
      const levels = this.card.levels(socket, since).map((level) => level.decibels);
      if (levels.some(isRight)) return true;
      throw new Error(`the last block has ${levels.at(-1)} dB`);
    });
  }

  /** Waits until so many seconds have been played since the call. */
  async played(seconds: number): Promise<void> {
    const end = now() + seconds;
    await until('more blocks', () => this.card.trace(end).some(({ kind }) => kind === 'block'));
  }

  /** What the session manager has on disk, by the names of output ports. */
  savedLevels(): Map<string, { volumes?: number[]; mute?: boolean }> {
    const path = this.path('state/pipeloom/routes.msgpack');
    const { entries = [] } = (existsSync(path) ? unpack(readFileSync(path)) : {}) as {
      entries?: [string, object][];
    };
    return new Map(
      entries
        .filter(([key]) => key.includes(':output:'))
        .map(([key, levels]) => [String(key.split(':output:')[1]), levels]),
    );
  }

  #passTime(): void {
    renameSync(this.write('proc/uptime.new', `${(this.#uptime += 3600)} 0\n`), this.path('proc/uptime'));
  }
}

function isStopped(pid: number): boolean {
  return readdirSync(`/proc/${pid}/task`).every((task) =>
    /\) T /.test(readFileSync(`/proc/${pid}/task/${task}/stat`, 'utf8')),
  );
}
