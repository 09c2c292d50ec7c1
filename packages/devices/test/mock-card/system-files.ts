// What the kernel shows of a mock card in /dev, /sys and /proc, below the root of a sandbox.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, utimesSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import type { Sandbox } from '@pipeloom/testkit';
import type { CardFacts } from '../../src/alsa/report/facts.js';

const folderOf = ({ parents }: CardFacts, number: number) =>
  `sys/${parents[0]?.path ?? 'devices/virtual'}/sound/card${number}`;

function deviceFiles({ pcms }: CardFacts, number: number): string[] {
  const names = pcms.map(({ device, captures }) => `pcmC${number}D${device}${captures ? 'c' : 'p'}`);
  // The kernel makes the control file last.
  return [...names, `controlC${number}`].map((name) => `dev/snd/${name}`);
}

function link(box: Sandbox, path: string, target: string): void {
  for (const folder of [dirname(path), target]) mkdirSync(box.path(folder), { recursive: true });
  rmSync(box.path(path), { force: true });
  symlinkSync(relative(dirname(path), target), box.path(path));
}

/** Gives a card these two lines in /proc/asound/cards, or none. */
function listCard(box: Sandbox, number: number, lines: string): void {
  const path = box.path('proc/asound/cards');
  const entries = (existsSync(path) && readFileSync(path, 'utf8').match(/.*\n.*\n/g)) || [];
  const others = entries.filter((entry) => parseInt(entry) !== number);
  box.write('proc/asound/cards', [...others, lines].sort().join(''));
}

/** A card without parents is not in sysfs, as in a container. */
export function addSystemFiles(box: Sandbox, facts: CardFacts, number: number): void {
  const { id, driver, name, longName } = facts.identity;
  for (const parent of facts.parents) {
    const [folder, bus] = [`sys/${parent.path}`, `sys/bus/${parent.subsystem}`];
    link(box, `${folder}/subsystem`, bus);
    if (parent.driver) {
      link(box, `${folder}/driver`, `${bus}/drivers/${parent.driver}`);
      link(box, `${bus}/drivers/${parent.driver}/module`, `sys/module/${parent.driver.replaceAll('-', '_')}`);
    }
    for (const [file, text] of Object.entries(parent.attributes)) box.write(`${folder}/${file}`, `${text}\n`);
  }
  if (facts.parents[0]) {
    const folder = folderOf(facts, number);
    box.write(`${folder}/id`, `${id}\n`);
    box.write(`${folder}/number`, `${number}\n`);
    link(box, `${folder}/subsystem`, 'sys/class/sound');
    link(box, `${folder}/device`, `sys/${facts.parents[0].path}`);
    link(box, `sys/class/sound/card${number}`, folder);
  }

  const title = `${String(number).padStart(2)} [${id.padEnd(15)}]: ${driver} - ${name}`;
  listCard(box, number, `${title}\n${' '.repeat(22)}${longName}\n`);
  box.write(`proc/asound/card${number}/id`, `${id}\n`);
  for (const pcm of facts.pcms) {
    const stream = pcm.captures ? 'CAPTURE' : 'PLAYBACK';
    box.write(
      `proc/asound/card${number}/pcm${pcm.device}${pcm.captures ? 'c' : 'p'}/info`,
      `card: ${number}\ndevice: ${pcm.device}\nsubdevice: 0\nstream: ${stream}\nid: ${pcm.id}\nname: ${pcm.name}\n`,
    );
  }
  for (const file of deviceFiles(facts, number)) box.write(file, '');
}

export function removeSystemFiles(box: Sandbox, facts: CardFacts, number: number): void {
  const folders = [`sys/class/sound/card${number}`, folderOf(facts, number), `proc/asound/card${number}`];
  for (const path of [...deviceFiles(facts, number), ...folders])
    rmSync(box.path(path), { recursive: true, force: true });
  listCard(box, number, '');
  if (readdirSync(box.path('dev/snd')).length === 0) rmSync(box.path('dev/snd'), { recursive: true });
}

/** A watcher sees what it would when udev changes the files' permissions. */
export function touchDeviceFiles(
  box: Sandbox,
  facts: CardFacts,
  number: number,
  kind: 'pcm' | 'control',
): void {
  for (const file of deviceFiles(facts, number))
    if (file.startsWith(`dev/snd/${kind}`)) utimesSync(box.path(file), new Date(), new Date());
}
