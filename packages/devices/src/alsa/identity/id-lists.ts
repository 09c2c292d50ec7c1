// The names of vendors and products, from the system's pci.ids and usb.ids.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ifThere } from './sysfs.js';

const FOLDERS = ['usr/share/hwdata', 'usr/share/misc', 'var/lib/usbutils', 'usr/share'];

export interface ListedNames {
  readonly vendor?: string | undefined;
  readonly product?: string | undefined;
}

/**
 * Each id is four hex digits in lower case.
 * @param board a PCI device's subsystem, as `VENDOR PRODUCT`. Its name follows the product's in brackets.
 */
export function listedNames(
  root: string,
  bus: 'pci' | 'usb',
  ids: { readonly vendor: string; readonly product: string; readonly board?: string },
): ListedNames {
  const list = FOLDERS.reduce<Buffer | undefined>(
    (found, folder) => found ?? ifThere(() => readFileSync(join(root, folder, `${bus}.ids`))),
    undefined,
  );
  const vendor = list && entryIn(list, '', ids.vendor);
  const product = vendor && entryIn(vendor.members, '\t', ids.product);
  if (!product) return { vendor: vendor?.name };
  const board = ids.board && entryIn(product.members, '\t\t', ids.board)?.name;
  const detail = board?.startsWith(product.name) ? board.slice(product.name.length).trim() : board;
  return { vendor: vendor.name, product: detail ? `${product.name} (${detail})` : product.name };
}

/** A line `ID  NAME`, and the lines below it that are indented further. The list has megabytes, so it stays bytes. */
function entryIn(list: Buffer, indent: string, id: string): { name: string; members: Buffer } | undefined {
  const head = `${indent}${id} `;
  const start = list.toString('latin1', 0, head.length) === head ? 0 : list.indexOf(`\n${head}`) + 1 || -1;
  if (start < 0) return undefined;
  const after = (line: number): number => list.indexOf('\n', line) + 1 || list.length;
  const isMember = (line: number): boolean => {
    const begin = list.toString('latin1', line, line + indent.length + 1);
    return begin === `${indent}\t` || /^[#\r\n]/.test(begin);
  };
  let end = after(start);
  while (isMember(end)) end = after(end);
  return {
    name: list.toString('utf8', start + head.length, after(start)).trim(),
    members: list.subarray(after(start), end),
  };
}
