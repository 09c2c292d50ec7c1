import { Availability, type RouteChoice } from '@pipeloom/spa';
import type { CardPort, Mapping } from '../../layout/layout.js';
import type { Levels } from './fader.js';
import type { Line } from './line.js';
import { controlsOf, type MixerUse } from './path-controls.js';
import { PortSettings } from './port-settings.js';
import type { Switchboard } from './switchboard.js';

/** 40 %, which is also what the session manager gives a new sink. */
const CAUTIOUS: Levels = { gains: [0.064], isMuted: false };
const RANKS = { [Availability.yes]: 2, [Availability.unknown]: 1, [Availability.no]: 0 };

/** Turns the choices of clients into the lines that are wanted, and keeps what has been set for each port. */
export class Router {
  readonly #use: MixerUse;
  readonly #board: Switchboard;
  readonly #settings = new Map<CardPort, PortSettings>();
  /** The values of `captures` for which a port has been chosen. The mixer is then no longer as it was found. */
  readonly #touched = new Set<boolean>();
  #mappings: readonly Mapping[] = [];

  constructor(use: MixerUse, board: Switchboard) {
    this.#use = use;
    this.#board = board;
  }

  settingsOf(port: CardPort): PortSettings {
    const settings = this.#settings.get(port) ?? new PortSettings(this.#boostOf(port));
    this.#settings.set(port, settings);
    return settings;
  }

  setProfile(mappings: readonly Mapping[], enter: (() => void) | undefined): void {
    this.#mappings = mappings;
    const lines = mappings.flatMap((mapping): Line | [] => {
      const old = this.#board.lines.find((line) => line.mapping === mapping);
      const port = old?.port ?? this.#likeliestPort(mapping);
      const line = port && this.#lineOf(mapping, port);
      if (!line || !old) return line ?? [];
      // Another node may now share its controls, or have stopped to.
      return namesOf(line) === namesOf(old) ? old : { ...line, isChosen: old.isChosen, save: old.save };
    });
    this.#board.setLines(lines, enter);
  }

  /** @param mapping the node's, unless the choice keeps the route */
  setRoute(port: CardPort, mapping: Mapping | undefined, choice: RouteChoice): void {
    const { props, save = false, isFallback = false } = choice;
    const { lines } = this.#board;
    const old = lines.find((line) => (mapping ? line.mapping === mapping : line.port === port));
    const line = mapping && old?.port !== port ? this.#lineOf(mapping, port) : old;
    const settings = this.settingsOf(port);
    const positions = (line?.mapping ?? [...port.paths.keys()][0])?.positions ?? [];
    const namesLevels = settings.take(props, positions, isFallback);
    if (namesLevels && !isFallback) settings.isUsers = save;
    if (!line) return;
    const knowsNone = isFallback && !props;
    if (knowsNone)
      settings.setLevels(this.#touched.has(port.captures) ? CAUTIOUS : asFound(line), positions, true);
    if (!isFallback && (mapping || namesLevels)) line.save = save;
    const isNew = !line.isChosen && (mapping !== undefined || namesLevels || knowsNone);
    if (isNew) {
      line.isChosen = true;
      this.#touched.add(port.captures);
      this.#board.setLines(lines.map((each) => (each === old ? line : each)));
    }
    this.#board.advance();
  }

  /** By how much 100 % can be louder than in 0.1.0. It is asked for before the mixer is touched. */
  #boostOf({ paths }: CardPort): number {
    const [[mapping, path] = []] = paths;
    const chain = mapping && path && controlsOf({ ...this.#use, explain() {} }, path, mapping, []).chain;
    if (!chain?.links[0]) return 1;
    const { volume, scale, limit } = chain.links[0];
    const isBlind = this.#use.ignoresDecibels || volume.decibelsOf(limit) === undefined;
    // There, software did the volume behind the step that the mixer still has.
    if (isBlind) return 1 / Math.max(scale.gainOf(Math.min(...volume.read())), scale.gainOf(volume.min + 1));
    return chain.top / scale.top;
  }

  #lineOf(mapping: Mapping, port: CardPort): Line | undefined {
    const path = port.paths.get(mapping);
    if (!path) return undefined;
    const controls = controlsOf(this.#use, path, mapping, this.#mappings);
    const settings = this.settingsOf(port);
    return { mapping, port, path, settings, controls, isChosen: false, save: false, fader: undefined };
  }

  #likeliestPort(mapping: Mapping): CardPort | undefined {
    return this.#use.ports
      .filter(({ paths }) => paths.has(mapping))
      .sort((a, b) => RANKS[b.availability()] - RANKS[a.availability()] || b.priority - a.priority)[0];
  }
}

function asFound({ controls: { chain, switches } }: Line): Levels {
  return {
    gains: chain.gainsAt(chain.links.map(({ volume }) => volume.read())),
    isMuted: switches.some((each) => !each.read()),
  };
}

function namesOf({ controls: { chain, switches } }: Line): string {
  return [chain.links.map(({ volume }) => volume.name), switches.map(({ name }) => name)].join(';');
}
