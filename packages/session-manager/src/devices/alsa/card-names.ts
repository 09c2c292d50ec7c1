// The names that udev would give a card, worked out from sysfs.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Dict, dictOf } from '@pipeloom/spa';

/** The properties of a card's Device that sysfs can tell. `root` stands before /sys. */
export function describeCard(root: string, card: number): Dict {
  const folder = join(root, `sys/class/sound/card${card}`);
  const device = existsSync(join(folder, 'device')) ? realpathSync(join(folder, 'device')) : undefined;
  const chain =
    device?.split('/').map((_, index, parts) => parts.slice(0, parts.length - index).join('/')) ?? [];
  const busOf = (path: string): string =>
    existsSync(join(path, 'subsystem')) ? basename(realpathSync(join(path, 'subsystem'))) : '';
  const owner = chain.find((path) => ['usb', 'pci', 'platform'].includes(busOf(path)));
  const bus = owner && busOf(owner);
  const usb = owner && bus === 'usb' ? describeUsb(owner) : undefined;
  const busPath = owner && `${bus ?? ''}-${basename(owner)}`;
  const isBuiltIn = bus === 'pci' || bus === 'platform';
  return dictOf({
    'device.name': `alsa_card.${safeName(usb?.id ?? busPath ?? String(card))}`,
    'device.description': usb?.product ?? (isBuiltIn ? 'Built-in Audio' : undefined),
    'device.nick': read(folder, 'id'),
    'device.bus': bus,
    'device.bus-id': usb?.id,
    'device.bus-path': busPath,
    'device.product.name': usb?.product,
    'device.vendor.name': usb?.vendor,
    'device.sysfs.path': device,
    'device.icon-name': 'audio-card-analog',
  });
}

function describeUsb(path: string): { id: string; vendor: string | undefined; product: string | undefined } {
  // The card hangs on an interface, whose parent is the device.
  const device = existsSync(join(path, 'idVendor')) ? path : dirname(path);
  const [vendor, product] = [read(device, 'manufacturer'), read(device, 'product')];
  const words = [
    vendor ?? read(device, 'idVendor'),
    product ?? read(device, 'idProduct'),
    read(device, 'serial'),
  ];
  const id = `usb-${words.filter(Boolean).join('_').replace(/\s+/g, '_')}-${read(path, 'bInterfaceNumber') ?? '00'}`;
  return { id, vendor, product };
}

function read(folder: string, name: string): string | undefined {
  return existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'utf8').trim() : undefined;
}

function safeName(text: string): string {
  return text.replace(/[^\w.-]/g, '_');
}
