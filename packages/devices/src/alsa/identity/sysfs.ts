// Where a card sits among the machine's devices. A card can go while it is looked at, and sysfs then fails with
// ENOENT, ENODEV or EIO, so nothing here throws.
import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

export interface Ancestor {
  readonly folder: string;
  /** Such as `0000:00:1f.3`. */
  readonly name: string;
  /** Such as `pci`. */
  readonly bus: string;
}

export interface SysfsCard {
  readonly number: number;
  readonly folder: string;
  /** The folder below /sys. Undefined where sysfs is not mounted. */
  readonly path: string | undefined;
  /** The devices that it hangs on, the nearest first. */
  readonly ancestors: readonly Ancestor[];
}

/** @param root stands before /sys */
export function locateCard(root: string, number: number): SysfsCard {
  const folder = join(root, `sys/class/sound/card${number}`);
  const top = targetOf(root, 'sys') ?? '';
  const ancestors: Ancestor[] = [];
  for (let at = targetOf(folder, 'device'); at?.startsWith(`${top}/`); at = dirname(at)) {
    const bus = linkedName(at, 'subsystem');
    if (bus) ancestors.push({ folder: at, name: basename(at), bus });
  }
  return { number, folder, path: targetOf(folder, '.')?.slice(top.length), ancestors };
}

/** Without its last line break. Undefined if it is empty. */
export function readText(folder: string, name: string): string | undefined {
  const text = ifThere(() => readFileSync(join(folder, name), 'utf8').replace(/[\r\n]+$/, ''));
  return text === '' ? undefined : text;
}

export function namesIn(folder: string): string[] {
  return ifThere(() => readdirSync(folder)) ?? [];
}

/** The name of what a link leads to. */
export function linkedName(folder: string, link: string): string | undefined {
  const target = targetOf(folder, link);
  return target && basename(target);
}

function targetOf(folder: string, link: string): string | undefined {
  return ifThere(() => realpathSync(join(folder, link)));
}

export function ifThere<Value>(look: () => Value): Value | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
