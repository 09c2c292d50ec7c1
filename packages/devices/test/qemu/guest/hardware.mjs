// Plugs and pulls the machine's cards, and runs udev. A card that is plugged anew has its driver's own mixer values.
import { existsSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { referencePath, until } from '@pipeloom/testkit';
import { monitor } from './host.mjs';

const bound = (bus, driver, address, folder) => ({
  folder: `/sys/devices/${folder}/${address}`,
  plug: () => writeFile(`/sys/bus/${bus}/drivers/${driver}/bind`, address),
  pull: () => writeFile(`/sys/bus/${bus}/drivers/${driver}/unbind`, address),
});
const hda = (slot) => bound('pci', 'snd_hda_intel', `0000:00:${slot}.0`, 'pci0000:00');
const virtual = (driver) => bound('platform', driver, `${driver}.0`, 'platform');
const usb = (port, options) => ({
  folder: `/sys/bus/usb/devices/1-${port}:1.0`,
  plug: () => monitor(`device_add usb-audio,id=card${port},port=${port},audiodev=heard,${options}`),
  pull: () => monitor(`device_del card${port}`),
});

const CARDS = {
  duplex: hda('05'),
  micro: hda('06'),
  loop: virtual('snd_aloop'),
  dummy: virtual('snd_dummy'),
  midi: virtual('snd_virmidi'),
  surround: usb(1, 'multi=on'),
  usb: usb(2, 'multi=off'),
};

/** Undefined until the card has its control file, which the kernel makes last. */
export function numberOf(name) {
  const folder = `${CARDS[name].folder}/sound`;
  const number = existsSync(folder) ? readdirSync(folder)[0]?.slice('card'.length) : undefined;
  return existsSync(`/dev/snd/controlC${number}`) ? number : undefined;
}

export async function plug(name) {
  await CARDS[name].plug();
  await until(`the card ${name}`, () => numberOf(name));
}

export async function pull(name) {
  await CARDS[name].pull();
  await until(`the card ${name} to go`, () => !existsSync(`${CARDS[name].folder}/sound`));
}

/** Leaves these cards, plugged anew in this order, and no others. */
export async function plugOnly(...names) {
  for (const name of Object.keys(CARDS)) if (numberOf(name)) await pull(name);
  for (const name of names) await plug(name);
}

/** It sees the cards that are plugged from here on. Resolves with a function that removes it and its database. */
export async function startUdev(box) {
  // The program is the daemon under this name.
  const path = box.path('systemd-udevd');
  symlinkSync(referencePath('bin/udevadm', 'qemu'), path);
  const env = {
    LD_LIBRARY_PATH: ['lib', 'usr/lib']
      .map((folder) => referencePath(`${folder}/x86_64-linux-gnu`, 'qemu'))
      .join(':'),
  };
  const udev = box.spawn({ name: 'udevd', argv: [path] }, ['--resolve-names=never'], { env });
  await until('udev', () => existsSync('/run/udev/control'));
  return async () => {
    await udev.destroy();
    rmSync('/run/udev', { recursive: true });
    rmSync(path);
  };
}
