// The name under which pipeloom 0.1 saved a card's state. It must stay as it is, however the present names change.
import { dirname } from 'node:path';
import { readText, type SysfsCard } from './sysfs.js';

export function formerNameOf({ number, ancestors }: SysfsCard): string {
  const owner = ancestors.find(({ bus }) => ['usb', 'pci', 'platform'].includes(bus));
  if (!owner) return String(number);
  const name = owner.bus === 'usb' ? usbName(owner.folder) : owner.name;
  return `${owner.bus}-${name}`.replace(/[^\w.-]/g, '_');
}

function usbName(folder: string): string {
  const device = readText(folder, 'idVendor') ? folder : dirname(folder);
  const read = (file: string): string | undefined => readText(device, file)?.trim();
  const words = [
    read('manufacturer') ?? read('idVendor'),
    read('product') ?? read('idProduct'),
    read('serial'),
  ];
  return `${words.filter(Boolean).join('_').replace(/\s+/g, '_')}-${readText(folder, 'bInterfaceNumber') ?? '00'}`;
}
