// What udev's stock rules would say of a card, worked out from sysfs, so that names do not depend on udev.
import { join } from 'node:path';
import type { CardFacts } from './facts.js';
import { listedNames } from './id-lists.js';
import { type Ancestor, namesIn, readText, type SysfsCard } from './sysfs.js';

/** Buses whose devices keep their names from one boot to the next. */
const FIXED_BUSES = ['pci', 'platform', 'amba', 'acpi', 'xen'];
/** A product whose name has one of these words has that form factor. The first counts. */
const FORM_WORDS = ['speaker', 'headphone', 'headset', 'handset', 'microphone'];
const USB_VIDEO_CLASS = '0e';
/** Of a USB vendor's or product's name, in a serial. */
const MAX_NAME_BYTES = 63;

export function busFactsOf(root: string, card: SysfsCard): CardFacts {
  const on = (bus: string, file: string): Ancestor | undefined =>
    card.ancestors.find((each) => each.bus === bus && readText(each.folder, file));
  const [usb, firewire, pci] = [on('usb', 'idVendor'), on('firewire', 'guid'), on('pci', 'vendor')];
  const isPlatform = card.ancestors.some(({ bus }) => bus === 'platform');
  const facts =
    (usb && usbFacts(root, usb, on('usb', 'bInterfaceNumber'))) ??
    (firewire && firewireFacts(firewire)) ??
    (pci && pciFacts(root, pci, card)) ??
    (isPlatform ? { formFactor: 'internal' } : {});
  const isModem = readText(card.folder, `pcmC${card.number}D0p/pcm_class`) === 'modem';
  return { ...facts, busPath: busPathOf(card), deviceClass: isModem ? 'modem' : undefined };
}

/** Such as `pci-0000:00:14.0-usb-0:2:1.0`: the last device on each bus along the way to the card. */
export function busPathOf({ ancestors }: SysfsCard): string | undefined {
  if (!ancestors.some(({ bus }) => FIXED_BUSES.includes(bus))) return undefined;
  return ancestors
    .filter(({ bus }, at) => bus !== ancestors[at - 1]?.bus)
    .flatMap(({ bus, name }) => {
      // The number of a USB bus depends on the order in which drivers load.
      if (bus === 'usb') return name.replace(/^\d+-/, 'usb-0:');
      if (bus === 'spi') return `cs-${/\d*$/.exec(name)?.[0] ?? ''}`;
      return FIXED_BUSES.includes(bus) ? `${bus}-${name}` : [];
    })
    .reverse()
    .join('-');
}

function pciFacts(root: string, { folder }: Ancestor, card: SysfsCard): CardFacts {
  const id = (file: string): string => readText(folder, file)?.replace('0x', '') ?? '';
  const [vendor, product] = [id('vendor'), id('device')];
  const board = `${id('subsystem_vendor')} ${id('subsystem_device')}`;
  const listed = listedNames(root, 'pci', { vendor, product, board });
  const isOnRootBus = card.ancestors[0]?.name.startsWith('0000:00:');
  const formFactor = isOnRootBus ? 'internal' : formFactorIn(listed.product);
  return { bus: 'pci', vendorId: vendor, productId: product, ...listed, formFactor };
}

function usbFacts(root: string, { folder, name }: Ancestor, part: Ancestor | undefined): CardFacts {
  const [vendorId = '', productId = ''] = [readText(folder, 'idVendor'), readText(folder, 'idProduct')];
  const vendor = readText(folder, 'manufacturer') ?? vendorId;
  const product = readText(folder, 'product') ?? productId;
  // A serial number with a comma, or with anything but ASCII, counts as broken.
  const number = /^[ -+\--\x7f]+$/.exec(readText(folder, 'serial') ?? '')?.[0] ?? '';
  const serial = [wordOf(cut(vendor)), wordOf(cut(product)), wordOf(number) || []].flat().join('_');
  const listed = listedNames(root, 'usb', { vendor: vendorId, product: productId });
  const hasCamera = namesIn(folder).some(
    (each) =>
      each.startsWith(`${name}:`) && readText(join(folder, each), 'bInterfaceClass') === USB_VIDEO_CLASS,
  );
  return {
    bus: 'usb',
    busId: ['usb', serial, (part && readText(part.folder, 'bInterfaceNumber')) ?? []].flat().join('-'),
    serial,
    vendorId,
    productId,
    vendor: listed.vendor ?? vendor,
    product: listed.product ?? product,
    formFactor: hasCamera ? 'webcam' : formFactorIn(product, listed.product),
  };
}

function firewireFacts({ folder }: Ancestor): CardFacts {
  const [serial = '', vendorId, productId, vendor, product] = [
    ...['guid', 'vendor', 'model', 'vendor_name', 'model_name'].map((file) => readText(folder, file)),
  ];
  const formFactor = formFactorIn(product);
  return {
    bus: 'firewire',
    busId: `firewire-${serial}`,
    serial,
    vendorId,
    productId,
    vendor,
    product,
    formFactor,
  };
}

function formFactorIn(...names: (string | undefined)[]): string | undefined {
  const text = names.join(' ').replace(/[SHM]/g, (letter) => letter.toLowerCase());
  return FORM_WORDS.find((word) => text.includes(word));
}

function cut(name: string): string {
  return Buffer.from(name.trimStart()).toString('utf8', 0, MAX_NAME_BYTES);
}

/** Without spaces, and without what is unsafe in the name of a file. */
function wordOf(text: string): string {
  return text.trim().replace(/[ \t\n]+|[^\w#+.:=@\x80-\uffff-]/g, '_');
}
