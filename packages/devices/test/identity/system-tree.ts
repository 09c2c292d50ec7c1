// A made-up /sys and udev database below a sandbox's root, laid out as the kernel and udev do.
import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Sandbox } from '@pipeloom/testkit';

/** A folder below the one before. One without a bus only groups others. */
export type Step = readonly [name: string, bus?: string, files?: Readonly<Record<string, string>>];

export function pci(address: string, vendor = '8086', device = '2668', board = ['1af4', '1100']): Step[] {
  const ids = { vendor, device, subsystem_vendor: board[0], subsystem_device: board[1] };
  const files = Object.fromEntries(Object.entries(ids).map(([name, id]) => [name, `0x${id}`]));
  return [['pci0000:00'], [address, 'pci', files]];
}

/** The first interface of a device in a port such as `2`, or `2.1` behind a hub. */
export function usb(port: string, files: Record<string, string>, controller = pci('0000:00:14.0')): Step[] {
  const hub = { idVendor: '1d6b', idProduct: '0002' };
  return [
    ...controller,
    ['usb3', 'usb', hub],
    ...(port.includes('.') ? [[`3-${port.split('.')[0]}`, 'usb', hub] as const] : []),
    [`3-${port}`, 'usb', { idVendor: '1234', idProduct: '00ab', ...files }],
    [`3-${port}:1.0`, 'usb', { bInterfaceNumber: '00', bInterfaceClass: '01' }],
  ];
}

function link(box: Sandbox, path: string, target: string): void {
  for (const folder of [dirname(path), target]) mkdirSync(box.path(folder), { recursive: true });
  rmSync(box.path(path), { force: true });
  symlinkSync(box.path(target), box.path(path));
}

/** Gives a card its place in sysfs. `files` are those of the card's own folder. */
export function placeCard(
  box: Sandbox,
  number: number,
  steps: readonly Step[],
  { module = 'snd_test', files = {} }: { module?: string; files?: Record<string, string> } = {},
): void {
  let folder = 'sys/devices';
  for (const [name, bus, own = {}] of steps) {
    folder += `/${name}`;
    if (bus) link(box, `${folder}/subsystem`, `sys/bus/${bus}`);
    for (const [file, text] of Object.entries(own)) box.write(`${folder}/${file}`, `${text}\n`);
  }
  const card = `${folder}/sound/card${number}`;
  link(box, `sys/class/sound/card${number}`, card);
  for (const [file, text] of Object.entries(files)) box.write(`${card}/${file}`, `${text}\n`);
  if (!steps.at(-1)?.[1]) return;
  link(box, `${card}/device`, folder);
  link(box, `${folder}/driver/module`, `sys/module/${module}`);
}

/** What udev writes when its rules have run for a card. */
export function writeUdevEntry(box: Sandbox, number: number, values: Record<string, string>): string {
  const lines = Object.entries({ SOUND_INITIALIZED: '1', ...values }).map(
    ([key, value]) => `E:${key}=${value}\n`,
  );
  return box.write(`run/udev/data/+sound:card${number}`, `I:20158785\n${lines.join('')}G:seat\nV:1\n`);
}
