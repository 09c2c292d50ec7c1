// A made-up sound card under the real alsa-lib. kernel/kernel.h says how it works.
import { appendFileSync, closeSync, constants, existsSync, mkdirSync, openSync } from 'node:fs';
import { readdirSync, readFileSync, renameSync, rmSync, writeSync } from 'node:fs';
import { constants as system } from 'node:os';
import { codeOf } from '@pipeloom/sys-native';
import {
  asS16,
  compileLibrary,
  debian,
  type Environment,
  referencePath,
  type Sandbox,
} from '@pipeloom/testkit';
import type { ControlFacts } from '../../src/alsa/report/facts.js';
import { SIMPLE_LAPTOP } from './cards/simple.js';
import { eldOf, type Screen } from './eld.js';
import { gainOfStep, type Level, levelsAt, MixerState } from './levels.js';
import { type CardModel, type ControlKey, type ControlValue, keyOf, socketOf, valuesFor } from './model.js';
import { StateFile } from './state-file.js';
import { addSystemFiles, removeSystemFiles, touchDeviceFiles } from './system-files.js';
import { now, parseEvent, type TraceEvent } from './trace.js';

const { EACCES, EBUSY, EINVAL, EIO } = system.errno;
const EVENT = { value: 1, info: 2 };

/** Gives the programs that start from here on Debian's path and profile-set files and its UCM files, or none. */
export function useSystemData(box: Sandbox, wanted: boolean | { acp: boolean; ucm: boolean }): void {
  const { acp, ucm } = typeof wanted === 'boolean' ? { acp: wanted, ucm: wanted } : wanted;
  const folder = (isUsed: boolean, path: string) =>
    isUsed ? referencePath(`usr/share/${path}`) : box.path('empty');
  box.env.ACP_PATHS_DIR = folder(acp, 'alsa-card-profile/mixer/paths');
  box.env.ACP_PROFILES_DIR = folder(acp, 'alsa-card-profile/mixer/profile-sets');
  box.env.ALSA_CONFIG_UCM2 = folder(ucm, 'alsa/ucm2');
}

export class MockCard {
  readonly model: CardModel;
  readonly number: number;
  /** A program that is given this has all of the sandbox's mock cards, also those that come later. */
  readonly env: Environment;
  readonly #box: Sandbox;
  readonly #library: string;
  #state: StateFile;
  readonly #events: TraceEvent[] = [];
  #tracedBytes = 0;
  #whenUnplugged: readonly ControlFacts[] = [];

  private constructor(box: Sandbox, model: CardModel, number: number, library: string) {
    this.#box = box;
    this.model = model;
    this.number = number;
    this.#library = library;
    this.#state = new StateFile(this.#path('state'));
    // A sanitizer's library must come first.
    const preload = [process.env.LD_PRELOAD, library].filter(Boolean).join(' ');
    this.env = { MOCK_CARDS: box.path('cards'), SYSFS_PATH: box.path('sys'), LD_PRELOAD: preload };
  }

  /** The card is there when this resolves. It has the lowest free number, unless one is given. */
  static async plugInto(box: Sandbox, model: CardModel = SIMPLE_LAPTOP, number?: number): Promise<MockCard> {
    const card = await MockCard.prepare(box, model, number);
    card.plugIn();
    return card;
  }

  /** A card that waits for `plugIn`. */
  static async prepare(box: Sandbox, model: CardModel, number?: number): Promise<MockCard> {
    const library = await compileLibrary(new URL('kernel', import.meta.url));
    mkdirSync(box.path('dev'), { recursive: true });
    let free = 0;
    while (existsSync(box.path(`cards/${free}/state`))) free++;
    return new MockCard(box, model, number ?? free, library);
  }

  /** Each time it has its model's mixer, no fault, an empty trace and nothing played. Plugs stay in their sockets. */
  plugIn(): void {
    const controls = this.model.controls.map((each, place) =>
      each.isWritable ? each : (this.#whenUnplugged[place] ?? each),
    );
    rmSync(this.#path(), { recursive: true, force: true });
    mkdirSync(this.#path('events'), { recursive: true });
    this.#events.length = this.#tracedBytes = 0;
    appendFileSync(this.#path('trace'), '');
    controls.forEach(({ values }, place) => this.#traceWrite(place, values));
    this.#state = new StateFile(this.#path('state'));
    this.#state.create({ ...this.model, controls }, this.number);
    addSystemFiles(this.#box, this.model, this.number);
  }

  /** What is open fails with ENODEV. The trace and the values can be read until a card takes the number. */
  unplug(): void {
    this.#whenUnplugged = this.controls();
    this.#state.setCard('isGone', 1);
    this.#announce(0, EVENT.value);
    renameSync(this.#path('state'), this.#path('gone'));
    this.#state = new StateFile(this.#path('gone'));
    removeSystemFiles(this.#box, this.model, this.number);
  }

  /** As they are now, with those that programs have added and those of the channel maps. */
  controls(): ControlFacts[] {
    return this.#state.elements();
  }

  get(key: ControlKey): readonly number[] {
    return this.#mixer().get(key).values;
  }

  /** The name of the item that is chosen. */
  item(key: ControlKey): string | undefined {
    const { items, values } = this.#mixer().get(key);
    return items[Number(values[0])];
  }

  /** Of each channel of a volume. */
  decibels(key: ControlKey): number[] {
    const control = this.#mixer().get(key);
    return control.values.map((step) => gainOfStep(control, step));
  }

  /** As the hardware or another program would, and also where programs may only read. */
  set(key: ControlKey, value: ControlValue): void {
    const controls = this.controls();
    const control = new MixerState(controls).get(key);
    const [place, values] = [controls.indexOf(control), valuesFor(control, value)];
    const changesLength = control.type === 'bytes' && values.length !== control.values.length;
    this.#traceWrite(place, values);
    this.#state.setValues(place, values, changesLength);
    this.#announce(place, EVENT.value | (changesLength ? EVENT.info : 0));
  }

  /** Puts a plug into a socket of the model, or pulls it. A screen's ELD comes before its jack. */
  setPlugged(socket: string, isPlugged: boolean, screen: Screen = { name: 'Mock Screen' }): void {
    const { jack, eld } = socketOf(this.model, socket);
    if (!jack) throw new Error(`the socket ${socket} has no jack`);
    if (eld) this.set(eld, isPlugged ? eldOf(screen) : []);
    this.set(jack, isPlugged);
  }

  /** Opening a PCM fails with EBUSY: any, or those of one device. One that is open is busy anyway. */
  setBusy(isBusy: boolean, device?: number): void {
    this.#setPcms('openError', isBusy ? EBUSY : 0, device);
  }

  /** Opening a PCM fails with EINVAL, as on a DSP whose mixer leads it nowhere. */
  setUnrouted(isUnrouted: boolean): void {
    this.#setPcms('openError', isUnrouted ? EINVAL : 0);
  }

  /** Opening fails with EACCES. A watcher of /dev/snd sees the files change. */
  setDenied(kind: 'pcm' | 'control', isDenied: boolean): void {
    if (kind === 'pcm') this.#setPcms('openError', isDenied ? EACCES : 0);
    else this.#state.setCard('openError', isDenied ? EACCES : 0);
    touchDeviceFiles(this.#box, this.model, this.number, kind);
  }

  /** Reading and writing controls, or preparing a PCM, fails with EIO. */
  setBroken(kind: 'pcm' | 'control', isBroken: boolean): void {
    if (kind === 'pcm') this.#setPcms('prepareError', isBroken ? EIO : 0);
    else this.#state.setCard('valueError', isBroken ? EIO : 0);
  }

  /** The system sleeps and wakes: each PCM stops, and fails with ESTRPIPE until it is prepared again. */
  suspend(): void {
    this.#state.setSleptAt(now());
  }

  /** A sine, whatever the mixer says, with N times the frequency on channel N from 1. At first 1 kHz at 0.25. */
  setCaptureTone(frequency: number, peak: number, device?: number): void {
    this.#setPcms('toneFrequency', frequency, device);
    this.#setPcms('tonePeak', Math.round(peak * 1e6), device);
  }

  /** In the order of time. A block is there once its process has called the card after it. */
  trace(since: number = 0): TraceEvent[] {
    const added = readFileSync(this.#path('trace')).subarray(this.#tracedBytes);
    const whole = added.subarray(0, added.lastIndexOf('\n') + 1);
    const keys = this.controls().map(keyOf);
    this.#tracedBytes += whole.length;
    for (const line of whole.toString().split('\n').slice(0, -1)) this.#events.push(parseEvent(line, keys));
    return this.#events.sort((a, b) => a.time - b.time).filter(({ time }) => time >= since);
  }

  /** Each block that a socket of the model has played or captured, from a time of `now()` on. */
  levels(socket: string, since: number = 0): Level[] {
    const events = this.trace();
    return levelsAt(socketOf(this.model, socket), this.controls(), events).filter(
      ({ time }) => time >= since,
    );
  }

  /** The highest of `levels`. */
  loudest(socket: string, since: number = 0): number {
    return this.levels(socket, since).reduce((most, { decibels }) => Math.max(most, decibels), -Infinity);
  }

  /** What the mixer now does to a socket's louder channel, in dB. */
  gain(socket: string): number {
    const mixer = this.#mixer();
    return Math.max(...[0, 1].map((place) => mixer.gain(socketOf(this.model, socket), place)));
  }

  /** All that has been heard of a PCM device, in the formats that it had. */
  playedBytes(device: number): Buffer {
    const path = this.#path(`played-${device}`);
    return existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  }

  played(device: number): Int16Array {
    return asS16(this.playedBytes(device));
  }

  async amixer(...args: string[]): Promise<string> {
    return this.debian('amixer', '-c', String(this.number), '--', ...args);
  }

  /** Runs one of Debian's programs with the mock cards. */
  async debian(name: string, ...args: string[]): Promise<string> {
    const env = { ...this.env, LD_PRELOAD: this.#library };
    return (await this.#box.run(debian(name), args, { env })).stdout;
  }

  #path(name: string = ''): string {
    return this.#box.path('cards', String(this.number), name);
  }

  #mixer(): MixerState {
    return new MixerState(this.controls());
  }

  #setPcms(field: Parameters<StateFile['setPcm']>[1], value: number, device?: number): void {
    for (const [place, pcm] of this.model.pcms.entries())
      if (pcm.device === (device ?? pcm.device)) this.#state.setPcm(place, field, value);
  }

  #traceWrite(place: number, values: readonly number[]): void {
    appendFileSync(
      this.#path('trace'),
      `${process.hrtime.bigint()}\t0\twrite\t${place + 1}\t${values.join(' ')}\n`,
    );
  }

  #announce(place: number, mask: number): void {
    for (const name of readdirSync(this.#path('events'))) {
      let fd: number | undefined;
      try {
        fd = openSync(this.#path(`events/${name}`), constants.O_WRONLY | constants.O_NONBLOCK);
        writeSync(fd, this.#state.event(place, mask));
      } catch (error) {
        // Its process was killed, has just closed it, or never reads it.
        if (codeOf(error) === 'ENXIO') rmSync(this.#path(`events/${name}`), { force: true });
        else if (!['ENOENT', 'EPIPE', 'EAGAIN'].includes(String(codeOf(error)))) throw error;
      }
      if (fd !== undefined) closeSync(fd);
    }
  }
}
