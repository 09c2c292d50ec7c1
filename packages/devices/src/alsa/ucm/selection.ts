import { isDeepStrictEqual } from 'node:util';
import type { Mapping } from '../layout/layout.js';
import type { Controls, Levels } from './controls.js';
import type { Sequencer } from './sequencer.js';
import type { Part, Verb } from './verbs.js';

/** Keeps enabled just the devices and modifiers of the selected ports. A device that plays and captures has two. */
export class Selection {
  readonly #sequencer: Sequencer;
  readonly #controls: Controls;
  readonly #selected = new Map<Mapping, { part: Part; levels: Levels }>();
  #verb: Verb | undefined;

  constructor(sequencer: Sequencer, controls: Controls) {
    this.#sequencer = sequencer;
    this.#controls = controls;
  }

  enter(verb: Verb | undefined): void {
    if (verb !== this.#verb) this.#selected.clear();
    this.#verb = verb;
    this.#sparingOthers(undefined, () => this.#sequencer.setVerb(verb));
  }

  select(mapping: Mapping, part: Part, levels: Levels): void {
    this.#selected.set(mapping, { part, levels });
    try {
      this.#sparingOthers(mapping, () => this.#sequencer.keep(this.#wanted()));
    } catch (error) {
      this.#selected.delete(mapping);
      // Half of the sequence may have run, and alsa-lib has no way to undo that.
      levels.ownSwitch?.write(false);
      throw error;
    }
  }

  release(mapping: Mapping): void {
    if (this.#selected.delete(mapping))
      this.#sparingOthers(undefined, () => this.#sequencer.keep(this.#wanted()));
  }

  #wanted(): Part[] {
    return [...this.#selected.values()].map(({ part }) => part);
  }

  /** One device's sequence may set a control that holds the user's volume or mute for another. That is put back. */
  #sparingOthers(own: Mapping | undefined, run: () => void): void {
    this.#controls.refresh();
    const others = [...this.#selected].flatMap(([mapping, { levels }]) => (mapping === own ? [] : levels));
    const volumes = others.flatMap(({ volumes }) =>
      volumes.map(({ volume }) => [volume, volume.read()] as const),
    );
    const muted = others.flatMap(({ switches }) => switches.filter((each) => !each.read()));
    try {
      run();
    } finally {
      this.#controls.refresh();
      for (const each of muted) if (each.read()) each.write(false);
      for (const [volume, steps] of volumes)
        if (!isDeepStrictEqual(volume.read(), steps)) volume.write(steps);
    }
  }
}
