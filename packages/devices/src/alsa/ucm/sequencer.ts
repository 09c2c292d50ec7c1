import type { UseCaseManager } from '@pipeloom/alsa-native';
import { messageOf, SystemError } from '@pipeloom/sys-native';
import { areRivals } from './combinations.js';
import type { EnabledRecord } from './record.js';
import type { Part, Verb } from './verbs.js';

const COMMANDS = {
  device: { enable: '_enadev', disable: '_disdev' },
  modifier: { enable: '_enamod', disable: '_dismod' },
} as const;

/** Runs a card's sequences, and knows what they have left on. Each call blocks for as long as its sequences take. */
export class Sequencer {
  readonly #manager: UseCaseManager;
  readonly #verbs: readonly Verb[];
  readonly #record: EnabledRecord;
  readonly #warn: (problem: string) => void;
  /** Those whose DisableSequence has failed, so that they may still be on. */
  readonly #stuck = new Set<Part>();
  readonly #failedVerbs = new Set<Verb>();
  #verb: Verb | undefined;
  /** In the order of their enabling. */
  #enabled: Part[] = [];
  #hasRecovered = false;

  constructor(
    manager: UseCaseManager,
    verbs: readonly Verb[],
    record: EnabledRecord,
    warn: (problem: string) => void,
  ) {
    this.#manager = manager;
    this.#verbs = verbs;
    this.#record = record;
    this.#warn = warn;
  }

  /** Whether the last try to set it failed. */
  hasFailed(verb: Verb): boolean {
    return this.#failedVerbs.has(verb);
  }

  /** A change of verb disables all parts. After a throw no verb is set. */
  setVerb(verb: Verb | undefined): void {
    this.#recover();
    if (verb === this.#verb) return;
    this.#leaveVerb();
    if (!verb) return;
    this.#record.write({ verb: verb.name, parts: [] });
    try {
      this.#manager.set('_verb', verb.name, `set the UCM verb ${verb.name}`);
    } catch (error) {
      this.#failedVerbs.add(verb);
      this.#note();
      throw error;
    }
    this.#failedVerbs.delete(verb);
    this.#verb = verb;
  }

  /** Leaves just these parts of the verb enabled. Throws for a device that cannot be, and only warns of all else. */
  keep(wanted: readonly Part[]): void {
    const devices = wanted.filter(({ kind }) => kind === 'device');
    // alsa-lib finds a modifier only while a device that it supports is enabled, also to disable it.
    const modifiers = wanted.filter(
      ({ kind, supports }) =>
        kind === 'modifier' && (supports.length === 0 || devices.some(({ name }) => supports.includes(name))),
    );
    for (const part of this.#enabled.toReversed())
      if (!devices.includes(part) && !modifiers.includes(part)) this.#disable(part);
    for (const device of devices) {
      if (this.#enabled.includes(device)) continue;
      this.#clearWayFor(device);
      this.#enable(device);
    }
    for (const modifier of modifiers)
      if (!this.#enabled.includes(modifier)) this.#attempt(() => this.#enable(modifier));
  }

  close(): void {
    this.#leaveVerb();
    this.#record.close();
  }

  /** alsa-lib disables only what it has enabled itself. So what was left on is enabled once more, with no PCM open. */
  #recover(): void {
    if (this.#hasRecovered) return;
    this.#hasRecovered = true;
    const left = this.#record.read();
    const verb = this.#verbs.find(({ name }) => name === left?.verb);
    if (!left || !verb || !this.#attempt(() => this.setVerb(verb))) return;
    const parts = left.parts.flatMap(
      (name) => [...verb.devices, ...verb.modifiers].find((part) => part.name === name) ?? [],
    );
    for (const part of parts) this.#stuck.add(part);
    for (const part of parts) {
      for (const rival of this.#enabled.filter((each) => areRivals(each, part))) this.#disable(rival);
      if (!this.#attempt(() => this.#enable(part))) this.#stuck.delete(part);
    }
    this.#leaveVerb();
  }

  /** A rival that is still on would play this device's sound at its own volume, or be recorded in its place. */
  #clearWayFor(device: Part): void {
    for (const rival of this.#stuckInVerb().filter((each) => areRivals(each, device))) {
      if (this.#attempt(() => this.#enable(rival))) this.#disable(rival);
      if (this.#stuck.has(rival))
        throw new SystemError('EIO', `cannot use ${device.name}, as ${rival.name} cannot be disabled`);
    }
  }

  #enable(part: Part): void {
    const { kind, name, supports } = part;
    const isAlone = supports.length > 0 && !this.#enabled.some((each) => supports.includes(each.name));
    const hint = isAlone ? ', which alsa-lib takes only after one of its SupportedDevice list' : '';
    this.#note(part);
    try {
      this.#manager.set(COMMANDS[kind].enable, name, `enable the UCM ${kind} ${name}${hint}`);
      this.#enabled.push(part);
      this.#stuck.delete(part);
    } finally {
      this.#note();
    }
  }

  #disable(part: Part): void {
    const action = `disable the UCM ${part.kind} ${part.name}`;
    if (!this.#attempt(() => this.#manager.set(COMMANDS[part.kind].disable, part.name, action)))
      this.#stuck.add(part);
    this.#enabled = this.#enabled.filter((each) => each !== part);
    this.#note();
  }

  #leaveVerb(): void {
    const verb = this.#verb;
    if (!verb) return;
    this.keep([]);
    this.#attempt(() => this.#manager.set('_verb', 'Inactive', `leave the UCM verb ${verb.name}`));
    this.#verb = undefined;
    this.#note();
  }

  #stuckInVerb(): Part[] {
    return this.#verb?.devices.filter((device) => this.#stuck.has(device)) ?? [];
  }

  /** @param next is about to be enabled */
  #note(...next: Part[]): void {
    const parts = [...new Set([...this.#stuckInVerb(), ...this.#enabled, ...next])].map(({ name }) => name);
    this.#record.write(this.#verb && { verb: this.#verb.name, parts });
  }

  #attempt(run: () => void): boolean {
    try {
      run();
      return true;
    } catch (error) {
      if (!(error instanceof SystemError)) throw error;
      this.#warn(messageOf(error));
      return false;
    }
  }
}
