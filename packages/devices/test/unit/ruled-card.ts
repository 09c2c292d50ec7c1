// A card that is only a table, for the decisions that are made from path and profile-set files.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Element, SimpleId } from '@pipeloom/alsa-native';
import { arrange, type Hardware } from '../../src/alsa/acp/arrange.js';
import { labelOf } from '../../src/alsa/acp/rules.js';
import type { CardLayout, CardPort, PortPath } from '../../src/alsa/layout/layout.js';

export interface Paper {
  /**
   * Such as `Master: pv ps`, with p or c for the side and v or s for a volume or a switch, or `Source = Mic, Line`.
   * A volume has two channels, or one with `mono`. Its steps are 0 to 40, for -30 to +10 dB.
   */
  readonly mixer?: readonly string[];
  readonly jacks?: readonly string[];
  /** Such as `p front:0` or `c hw:0,6`, each with the channel counts that it takes. */
  readonly pcms?: Readonly<Record<string, readonly number[]>>;
  readonly isHalfDuplex?: boolean;
  /** Values at the start, by names such as `Mic ps`. All else is on, at step 20 or at its first item. */
  readonly values?: Readonly<Record<string, number | boolean>>;
  /** Below a root folder, in which `home` is the user's. */
  readonly files?: Readonly<Record<string, string | Buffer>>;
  readonly set?: string;
  /** Folders below the root. */
  readonly env?: Readonly<Record<string, string>>;
}

export const PATHS = 'home/.config/alsa-card-profile/paths';
export const SETS = 'home/.config/alsa-card-profile/profile-sets';

export class RuledCard {
  readonly layout: CardLayout;
  /** Without the root folder. */
  readonly warnings: string[] = [];
  readonly reasons: string[] = [];
  readonly writes: string[] = [];
  readonly looks: string[] = [];
  readonly plugged = new Set<string>();

  constructor(paper: Paper) {
    const root = mkdtempSync(join(tmpdir(), 'pipeloom-paper-'));
    try {
      for (const [path, text] of Object.entries(paper.files ?? {})) {
        mkdirSync(dirname(join(root, path)), { recursive: true });
        writeFileSync(join(root, path), text);
      }
      const folders = Object.entries({ HOME: 'home', PIPELOOM_DEVICE_ROOT: '', ...paper.env });
      const env = Object.fromEntries(folders.map(([name, path]) => [name, join(root, path)]));
      this.layout = arrange(this.#hardware(paper), paper.set, env, {
        explain: (reason) => this.reasons.push(reason.replaceAll(`${root}/`, '')),
        warn: (problem) => this.warnings.push(problem.replaceAll(`${root}/`, '')),
      });
    } finally {
      rmSync(root, { recursive: true });
    }
  }

  get profiles(): string[] {
    return this.layout.profiles.map(({ name }) => name).sort();
  }

  get ports(): string[] {
    return this.layout.ports.map(({ name }) => name);
  }

  port(name: string): CardPort {
    const port = this.layout.ports.find((each) => each.name === name);
    if (!port) throw new Error(`no port ${name}, only ${this.ports.join()}; ${this.warnings.join()}`);
    return port;
  }

  /** For the port's first mapping. */
  path(name: string): PortPath {
    return [...this.port(name).paths.values()][0] as PortPath;
  }

  /** What selecting the port writes, in order. */
  select(name: string): string[] {
    this.path(name).select();
    return this.writes.splice(0);
  }

  #hardware({ mixer = [], jacks = [], pcms, isHalfDuplex, values = {} }: Paper): Hardware {
    const counts = pcms ?? { 'p front:0': [2], 'c front:0': [2] };
    const after = (start: string) => mixer.find((line) => line.startsWith(start))?.slice(start.length);
    const words = (id: SimpleId) => after(`${labelOf(id)}: `)?.split(' ') ?? [];
    const part = (id: SimpleId, captures: boolean, letter: string) => {
      const word = (captures ? 'c' : 'p') + letter;
      return words(id).includes(word) ? `${labelOf(id)} ${word}` : undefined;
    };
    const write = (key: string, value: unknown) => void this.writes.push(`${key}=${String(value)}`);
    const elements = jacks.map((name) => ({
      name: `${name} Jack`,
      index: 0,
      interface: 'card',
      type: 'boolean',
    }));
    return {
      number: 0,
      control: {
        pcms: [],
        elements: elements as Element[],
        read: ({ name }) => [Number(this.plugged.has(name.replace(/ Jack$/, '')))],
      },
      controls: {
        volume(id, captures) {
          const key = part(id, captures, 'v');
          if (!key) return undefined;
          return {
            ...{ name: id.name, index: id.index, min: 0, max: 40 },
            channels: words(id).includes('mono') ? [0] : [0, 1],
            read: () => [Number(values[key] ?? 20)],
            write: (steps) => write(key, steps),
            decibelsOf: (step) => (words(id).includes('no-dB') ? undefined : step - 30),
          };
        },
        switch(id, captures) {
          const [key, { name, index }] = [part(id, captures, 's'), id];
          if (!key) return undefined;
          return {
            name,
            index,
            read: () => values[key] !== false,
            write: (on) => write(key, on ? 'on' : 'off'),
          };
        },
        choice(id) {
          const [items, { name, index }] = [after(`${labelOf(id)} = `)?.split(', '), id];
          return items && { name, index, items, read: () => 0, write: (item) => write(name, items[item]) };
        },
      },
      pcms: {
        look: (path, captures, wanted) => {
          const key = `${captures ? 'c' : 'p'} ${path}`;
          this.looks.push(key);
          const channels = wanted.find((count) => counts[key]?.includes(count));
          return channels ? { channels, pcm: path.startsWith('hdmi') ? 3 : 0 } : `${path} will not do`;
        },
        openTogether: () => !isHalfDuplex,
      },
    };
  }
}

/** A card with one mapping, whose paths are these files. */
export function withPaths(
  side: 'output' | 'input',
  paths: Record<string, string | Buffer>,
  paper: Paper = {},
): RuledCard {
  const set = `[General]
auto-profiles = yes
[Mapping main]
device-strings = front:%f
channel-map = left,right
direction = ${side}
paths-${side} = ${Object.keys(paths).join(' ')}
`;
  const files = Object.fromEntries(
    Object.entries(paths).map(([name, text]) => [`${PATHS}/${name}.conf`, text]),
  );
  return new RuledCard({
    ...paper,
    set: 'my.conf',
    files: { ...files, [`${SETS}/my.conf`]: set, ...paper.files },
  });
}

export function withSet(text: string, paper: Paper = {}): RuledCard {
  return new RuledCard({ ...paper, set: 'my.conf', files: { [`${SETS}/my.conf`]: text, ...paper.files } });
}
