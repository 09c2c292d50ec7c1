import { codeOf } from '@pipeloom/sys-native';
import type { BufferedNode } from '../../../seam/buffered-node.js';
import type { Mapping, PortPath } from '../../layout/layout.js';
import { Fader } from './fader.js';
import { awaitsLevels, levelsOf, type Line } from './line.js';
import type { SparedVolumes } from './spared-volumes.js';

export interface SwitchboardHost {
  /** False if `select` and `release` are not to be called. */
  readonly selectsPaths: boolean;
  readonly spared: SparedVolumes;
  /** Runs an action under the card's guard. */
  run(action: () => unknown): void;
  /** Calls `follow` and `advance`, after looking whether the system has slept. */
  follow(): void;
  /** Has the mixer take in what has changed. */
  refresh(): void;
  /** Gives each node the software gains of its line. */
  publish(): void;
  nodeOf(mapping: Mapping): Pick<BufferedNode, 'drain' | 'flush'>;
  /** A write to the card has failed, and what depends on it is silent until `retry`. */
  failed(error: unknown): void;
}

/**
 * Brings the card to the profile, ports and levels that are wanted, in an order in which nothing is too loud. A
 * path changes only while the nodes that it can affect are silent and have nothing buffered.
 */
export class Switchboard {
  /** For a time after a resume, changes in the mixer are the driver's, and are undone. */
  trustsMixer = true;
  readonly #host: SwitchboardHost;
  #lines: readonly Line[] = [];
  /** As the card is now. */
  readonly #selected = new Map<Mapping, PortPath>();
  /** Puts the card into the wanted profile. Undefined once that is done. */
  #enter: (() => void) | undefined;
  /** Whether the mixer may have lost what was written to it. */
  #isReset = false;
  readonly #failed = new Set<Line>();
  #wishes = 0;
  #switching: Promise<void> | undefined;

  constructor(host: SwitchboardHost) {
    this.#host = host;
  }

  get lines(): readonly Line[] {
    return this.#lines;
  }

  get isEntered(): boolean {
    return this.#enter === undefined;
  }

  /** Resolves once paths have stopped changing. A volume may still be on its way. */
  settled(): Promise<void> {
    return this.#switching ?? Promise.resolve();
  }

  /** @param enter is called between the release of the old paths and the selection of the new ones */
  setLines(lines: readonly Line[], enter?: () => void): void {
    this.#lines = lines;
    this.#enter = enter ?? this.#enter;
    for (const line of this.#failed) if (!lines.includes(line)) this.#failed.delete(line);
    this.#switch();
  }

  /** Sets everything up again, as the mixer cannot be relied on. */
  reset(enter: (() => void) | undefined): void {
    this.#isReset = true;
    this.#failed.clear();
    for (const line of this.#lines) line.fader = undefined;
    this.setLines(this.#lines, enter);
  }

  retry(): void {
    this.#failed.clear();
    this.#switch();
  }

  /** Takes over what other programs have set. Returns whether there was anything. */
  follow(): boolean {
    let [isNew, isReset] = [false, false];
    this.#host.refresh();
    this.#eachFader((fader, line) => {
      if (!this.trustsMixer || awaitsLevels(line)) {
        isReset = (fader.overrule() && !this.trustsMixer) || isReset;
        return;
      }
      const levels = fader.follow();
      if (!levels) return;
      line.settings.setLevels(levels, line.mapping.positions, false);
      isNew = line.save = line.settings.isUsers = true;
    });
    // The driver will not have stopped at the volumes.
    if (isReset) this.reset(undefined);
    return isNew;
  }

  /** Moves each line toward the levels of its port. `follow` comes first. */
  advance(): void {
    this.#eachFader((fader, line) => {
      fader.aim(levelsOf(line));
      fader.advance();
    });
  }

  #switch(): void {
    this.#wishes++;
    const leaving = [...this.#selected.keys()].filter(
      (each) => !this.#lines.some(({ mapping }) => mapping === each),
    );
    const changing = [...leaving, ...this.#due().map(({ mapping }) => mapping)];
    // A path can set any control of its direction, and can change what every input records.
    for (const line of this.#lines) {
      const { mapping, controls } = line;
      const isExposed = mapping.captures || controls.chain.links.length > 0;
      if (isExposed && changing.some(({ captures }) => captures === mapping.captures)) line.fader = undefined;
    }
    this.#host.publish();
    if (this.#switching) return;
    const switching = (this.#switching = this.#silence());
    this.#host.run(() => switching);
  }

  async #silence(): Promise<void> {
    for (let wishes = -1; wishes !== this.#wishes;) {
      wishes = this.#wishes;
      const open = this.#lines.filter(({ fader }) => fader).map(({ mapping }) => mapping);
      const mappings = new Set([...this.#selected.keys(), ...this.#lines.map(({ mapping }) => mapping)]);
      const silent = [...mappings].filter((mapping) => !open.includes(mapping));
      await Promise.all(silent.map((mapping) => this.#host.nodeOf(mapping).flush()));
    }
    this.#switching = undefined;
    this.#host.run(() => this.#rewire());
  }

  #rewire(): void {
    this.follow();
    if (this.#switching) return;
    if (this.#attempt(() => this.#host.spared.watch(() => this.#leave()))) {
      const ready = this.#due();
      for (const line of ready) this.#attempt(() => this.#select(line), line);
      this.#host.refresh();
      this.#eachFader((fader) => fader.overrule());
      for (const line of ready) if (!this.#failed.has(line)) this.#attempt(() => this.#open(line), line);
      this.advance();
    }
    this.#host.publish();
  }

  #leave(): void {
    const isReset = this.#isReset;
    this.#isReset = false;
    for (const [mapping, path] of this.#selected) {
      const line = this.#lines.find((each) => each.mapping === mapping);
      if (!isReset && line?.isChosen && line.path === path) continue;
      this.#selected.delete(mapping);
      if (this.#host.selectsPaths) this.#attempt(() => path.release?.(), line);
    }
    this.#enter?.();
    this.#enter = undefined;
  }

  #select({ mapping, path, controls }: Line): void {
    this.#host.refresh();
    if (this.#selected.get(mapping) !== path) {
      for (const control of controls.switches) control.write(false);
      if (this.#host.selectsPaths) this.#host.spared.select(path, mapping.captures);
      this.#selected.set(mapping, path);
      this.#host.refresh();
    }
    controls.openRest();
  }

  #open(line: Line): void {
    const host = this.#host;
    line.fader = new Fader(line.controls, levelsOf(line), {
      captures: line.mapping.captures,
      refresh: () => host.refresh(),
      publish: () => host.publish(),
      afterDrain: (done) =>
        host.run(async () => {
          await host.nodeOf(line.mapping).drain();
          done();
          host.run(() => host.follow());
        }),
    });
  }

  /** The lines whose path has yet to be selected, or whose controls have yet to be set. */
  #due(): Line[] {
    return this.#lines.filter((line) => line.isChosen && !line.fader && !this.#failed.has(line));
  }

  #eachFader(action: (fader: Fader, line: Line) => void): void {
    for (const line of this.#lines) {
      const { fader } = line;
      if (fader) this.#attempt(() => action(fader, line), line);
    }
  }

  #attempt(action: () => void, line?: Line): boolean {
    try {
      action();
      return true;
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      if (line) {
        line.fader = undefined;
        this.#failed.add(line);
        this.#host.publish();
      }
      this.#host.failed(error);
      return false;
    }
  }
}
