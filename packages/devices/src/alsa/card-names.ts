// The names that udev would give a card, worked out from sysfs and procfs.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Dict, dictOf } from '@pipeloom/spa';

/** The name of a card, and what rules may match before it is open. `root` stands before /sys and /proc. */
export function describeCard(root: string, card: number): { name: string; props: Dict } {
  const [, cardName, longName] =
    new RegExp(`^ *${card} \\[.*? - (.*)\\n +(.*)`, 'm').exec(read(root, 'proc/asound/cards') ?? '') ?? [];
  const folder = join(root, `sys/class/sound/card${card}`);
  const device = targetOf(folder, 'device');
  const chain =
    device?.split('/').map((_, index, parts) => parts.slice(0, parts.length - index).join('/')) ?? [];
  const busOf = (path: string): string => basename(targetOf(path, 'subsystem') ?? '');
  const owner = chain.find((path) => ['usb', 'pci', 'platform'].includes(busOf(path)));
  const bus = owner && busOf(owner);
  const usb = owner && bus === 'usb' ? describeUsb(owner) : undefined;
  const busPath = owner && `${bus ?? ''}-${basename(owner)}`;
  const isBuiltIn = bus === 'pci' || bus === 'platform';
  const props = dictOf({
    'api.alsa.card.name': cardName,
    'api.alsa.card.longname': longName,
    'alsa.card_name': cardName,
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
  return { name: usb?.id ?? busPath ?? String(card), props };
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
  return ifThere(() => readFileSync(join(folder, name), 'utf8').trim());
}

function targetOf(folder: string, link: string): string | undefined {
  return ifThere(() => realpathSync(join(folder, link)));
}

/** A card can go while it is looked at, and sysfs then fails with ENOENT, ENODEV or EIO. */
function ifThere(look: () => string): string | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
