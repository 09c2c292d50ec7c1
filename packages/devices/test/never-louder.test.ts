// Random plugs, switches, volumes, suspends and kills, while a stream plays at full scale. FUZZ_SEED picks other
// steps, and NEVER_LOUDER_STEPS more of them. Levels come from the mock's trace and wiring, and volumes from what the
// test has asked for.
//
// No block at a socket may be louder than the volume of that socket's port, which is 40 % until one is set. A higher
// volume counts from the start of the command that sets it. A lower one, or a mute, counts from one buffer of the
// card after the command has returned: until then the same port's earlier volume is allowed, and nothing else.
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { debian, fuzzRuns, type Printed, until } from '@pipeloom/testkit';
import fc from 'fast-check';
import { BUFFER_SECONDS, CardDesk, type CardSetup, decibelsOf, type Shown } from './card-desk.js';
import { BIG_LAPTOP, type CardModel, DESKTOP, now, SOF_LAPTOP, USB_HEADSET } from './mock-card/index.js';

const { seed } = fuzzRuns(0);
const STEPS = Number(process.env.NEVER_LOUDER_STEPS ?? 40);
/** By socket, the ports that it belongs to. */
const PORTS: Record<string, RegExp> = {
  speaker: /speaker/i,
  headphones: /headphones|^analog-output$/i,
  lineOut: /lineout/,
  hdmi: /hdmi-output-0|HDMI1/,
  spdif: /iec958/,
};
const WEIGHTS = {
  volume: 10,
  mute: 2,
  port: 5,
  plug: 5,
  profile: 3,
  listen: 4,
  sleep: 1,
  replug: 1,
  kill: 3,
};
type Kind = keyof typeof WEIGHTS;

/** The values that one setting of a port may have. It has several while it is not known which port a command met. */
class Setting {
  values: number[];
  /** Each is the highest value from a time on. */
  readonly #history: [number, number][];

  constructor(first: number) {
    this.values = [first];
    this.#history = [[0, first]];
  }

  set(value: number, start: number, end: number, isSure: boolean): void {
    this.#history.push([start, Math.max(...this.values, value)]);
    this.values = isSure ? [value] : [...this.values, value];
    this.#history.push([end, Math.max(...this.values)]);
  }

  mostBetween(from: number, to: number): number {
    const held = this.#history.filter(
      ([time], at) => time <= to && (this.#history[at + 1]?.[0] ?? Infinity) >= from,
    );
    return Math.max(...held.map(([, value]) => value));
  }
}

class Run {
  readonly log: string[] = [];
  heard = 0;
  readonly #desk: CardDesk;
  readonly #sockets: string[];
  /** By socket. `open` is 0 for a mute. */
  readonly #chosen: Map<string, { percent: Setting; open: Setting }>;

  constructor(desk: CardDesk) {
    this.#desk = desk;
    this.#sockets = Object.keys(PORTS).filter((socket) => desk.card.model.sockets?.[socket]);
    this.#chosen = new Map(
      this.#sockets.map((socket) => [socket, { percent: new Setting(40), open: new Setting(1) }]),
    );
  }

  /** @param dice picks among what is possible */
  async step(kind: Kind, dice: number): Promise<void> {
    const desk = this.#desk;
    const { card } = desk;
    const pick = <Item>(items: readonly Item[]) => items[dice % items.length];
    const note = (text: unknown) => this.log.push(`${now().toFixed(3)} ${kind} ${String(text)}`);
    if (kind === 'volume')
      await this.#set('percent', dice % 3 ? 10 + (dice % 91) : dice % 2 ? 100 : 10, note);
    else if (kind === 'mute') await this.#set('open', dice % 2, note);
    else if (kind === 'port') {
      const sink = await this.#playing();
      const port = pick(sink?.ports.filter((each) => each !== sink.port && this.#socketOf(each)) ?? []);
      if (sink && port) await (note(port), this.#pactl('set-sink-port', sink.name, port));
    } else if (kind === 'profile') {
      const [info] = await desk.list('cards');
      // A USB card's S/PDIF profile is another name for its only socket.
      const isWired = (name: string) => !name.includes('output:iec958') || this.#sockets.includes('spdif');
      const profile = pick(
        Object.keys((info?.profiles ?? {}) as Printed).filter(
          (name) => /^(HiFi|output:[a-z0-9]+-stereo($|\+))/.test(name) && isWired(name),
        ),
      );
      if (profile) await (note(profile), this.#pactl('set-card-profile', String(info?.name), profile));
    } else if (kind === 'plug') {
      const socket = pick(this.#sockets.filter((each) => card.model.sockets?.[each]?.jack));
      const isIn = socket && card.get(String(card.model.sockets?.[socket]?.jack))[0] === 1;
      if (!socket) return;
      note(`${socket} ${isIn ? 'out' : 'in'}`);
      card.setPlugged(socket, !isIn);
    } else if (kind === 'sleep') await (note(''), desk.sleep());
    else if (kind === 'listen') await (note(''), this.listen());
    else if (kind === 'replug') {
      await this.#awaitSaved();
      note('');
      card.unplug();
      await until('no card', async () => (await desk.list('cards')).length === 0);
      this.judge();
      card.plugIn();
    } else {
      const service = pick(['daemon', 'session-manager', 'pulse-server'] as const)!;
      if (service === 'daemon') await this.#awaitSaved();
      note(service);
      await desk.kill(service);
      // The session manager stays dead until a step needs it.
      if (service === 'session-manager') return;
      if (service === 'pulse-server') await desk.stopPlaying();
      await desk.revive();
      await until('the pulse server', () => desk.pactl('info'));
      await desk.play();
    }
  }

  /** Once things have come to rest, the port in use has the volume that was set for it, and sounds at that. */
  async listen(): Promise<void> {
    const desk = this.#desk;
    await desk.revive();
    await until('the right level', async () => {
      const since = now();
      const sink = await this.#playing();
      if (!sink && !(await desk.shown()).length) this.#plugAll();
      const socket = sink && this.#socketOf(sink.port);
      if (sink && !socket) return true;
      if (!sink || !socket) throw new Error('the stream is on no port');
      const { percent, open } = this.#chosen.get(socket)!;
      if (!percent.values.includes(sink.percent) || !open.values.includes(Number(!sink.isMuted)))
        throw new Error(
          `${JSON.stringify(sink)} should have ${percent.values.join()} %, open ${open.values.join()}`,
        );
      // A codec may silence the other outputs while headphones are in.
      const isCut =
        socket !== 'headphones' &&
        desk.card.controls().some(({ name, values }) => name === 'Auto-Mute Mode' && values[0] === 1);
      const wanted = sink.isMuted ? -Infinity : decibelsOf(sink.percent);
      await delay(50);
      const levels = desk.card.levels(socket, since).map(({ decibels }) => decibels);
      if (levels.some((level) => level === wanted || Math.abs(level - wanted) < 0.2)) return ++this.heard;
      if (isCut && levels.includes(-Infinity)) return true;
      throw new Error(`${socket} has ${levels.at(-1)} dB, against ${wanted}`);
    });
  }

  judge(): void {
    for (const [socket, { percent, open }] of this.#chosen) {
      const loud = this.#desk.card.levels(socket).flatMap(({ time, end, decibels, isPlugged }) => {
        const most = (setting: Setting) => setting.mostBetween(time - BUFFER_SECONDS, end);
        // Software leaves a thousandth undone, and a sample is rounded to 16 bits.
        const allowed = most(open) * ((most(percent) / 100) ** 3 * 1.002 + 2 ** -16);
        return isPlugged && 10 ** (decibels / 20) > allowed
          ? `${time.toFixed(3)} ${socket}: ${decibels} dB, against ${20 * Math.log10(allowed)}`
          : [];
      });
      expect(loud.slice(0, 5)).toEqual([]);
    }
  }

  #plugAll(): void {
    const { card } = this.#desk;
    const socket = this.#sockets.find((each) => card.model.sockets?.[each]?.jack);
    if (socket && !this.#sockets.includes('speaker')) card.setPlugged(socket, true);
  }

  #socketOf(port: string): string | undefined {
    return this.#sockets.find((socket) => PORTS[socket]?.test(port));
  }

  async #playing(): Promise<Shown | undefined> {
    const [[input], sinks] = await Promise.all([this.#desk.list('sink-inputs'), this.#desk.shown()]);
    return sinks.find(({ index }) => index === input?.sink);
  }

  /** A command can fail, as the session manager may have taken its sink away. */
  async #pactl(...args: string[]): Promise<boolean> {
    return (await this.#desk.attempt(debian('pactl'), args)).code === 0;
  }

  async #set(which: 'percent' | 'open', value: number, note: (text: string) => unknown): Promise<void> {
    const before = await this.#playing();
    if (!before) return;
    // A port that stays muted would hide much.
    if (which === 'percent' && before.isMuted && value % 2 === 0) return this.#set('open', 1, note);
    const start = now();
    note(`${before.port} ${value}`);
    const words =
      which === 'percent' ? ['set-sink-volume', `${value}%`] : ['set-sink-mute', String(1 - value)];
    const isDone = await this.#pactl(String(words[0]), before.name, String(words[1]));
    const end = now();
    const after = (await this.#desk.shown()).find(({ index }) => index === before.index);
    const isSure = isDone && after?.port === before.port;
    for (const port of isSure ? [before.port] : before.ports)
      this.#chosen.get(String(this.#socketOf(port)))?.[which].set(value, start, end, isSure);
  }

  /** The card takes what it knows with it, so only what the session manager has seen by then can be restored. */
  async #awaitSaved(): Promise<void> {
    await this.#desk.revive();
    await until('the volumes to be saved', () => {
      const saved = [...this.#desk.savedLevels()];
      for (const [socket, { percent, open }] of this.#chosen) {
        const { volumes: [gain = 0.064] = [], mute = false } =
          saved.find(([port]) => this.#socketOf(port) === socket)?.[1] ?? {};
        if (
          !percent.values.includes(Math.round(100 * Math.cbrt(gain))) ||
          !open.values.includes(Number(!mute))
        )
          throw new Error(`${socket} should have ${percent.values.join()} %: ${JSON.stringify(saved)}`);
      }
      return true;
    });
  }
}

const CARDS: [string, CardModel, CardSetup][] = [
  ['a laptop', BIG_LAPTOP, { hasData: true }],
  ['a laptop with UCM', SOF_LAPTOP, { hasData: true }],
  ['a desktop without data files', DESKTOP, { hasData: false }],
  ['a laptop with a soft mixer', BIG_LAPTOP, { hasData: false, props: 'api.alsa.soft-mixer = true' }],
  ['a USB headset', USB_HEADSET, { hasData: true }],
];

test.each(CARDS.map((row, at) => [...row, at] as const))(
  `%s is never louder than chosen, and plays at what was chosen (FUZZ_SEED=${seed})`,
  (_, model, setup, at) =>
    CardDesk.with(model, setup, async (desk) => {
      const kinds = Object.entries(WEIGHTS).map(([kind, weight]) => ({
        weight,
        arbitrary: fc.constant(kind as Kind),
      }));
      const step = fc.noBias(
        fc.tuple(fc.oneof(...kinds), fc.nat(1e6), fc.oneof(fc.nat(20), fc.constant(1300 * BUFFER_SECONDS))),
      );
      const run = new Run(desk);
      try {
        await desk.play();
        await run.listen();
        for (const [kind, dice, pause] of fc.sample(step, {
          seed: seed * CARDS.length + at,
          numRuns: STEPS,
        })) {
          await run.step(kind, dice);
          // Some steps are to meet the one before, and some to outlast what that leaves in the buffer.
          await delay(pause);
        }
        await run.listen();
        run.judge();
        expect(run.heard).toBeGreaterThan(1);
      } catch (error) {
        throw new Error(`after these steps:\n${run.log.join('\n')}`, { cause: error });
      }
    }),
  60_000 + 2000 * STEPS,
);
