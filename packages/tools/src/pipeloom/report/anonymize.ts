// A report goes into a public tracker.
import { homedir } from 'node:os';

/** A shorter one, such as `1` or `0000`, tells no two devices apart and is part of many other words. */
const SHORTEST_SERIAL = 5;

/**
 * Gives a function that takes serial numbers and users' folders out of a text.
 * @param names the `device.name` of each card by its number. On USB and FireWire it holds the serial number.
 */
export function anonymizer(
  serials: readonly string[],
  names: ReadonlyMap<number, string>,
): (text: string) => string {
  const stems = [...names].flatMap(([number, name]): [string, string][] => {
    const [, stem, bus] = /^alsa_card\.((usb|firewire)-.*)/.exec(name) ?? [];
    return stem ? [[stem, `${bus}-(card ${number})`]] : [];
  });
  const numbers = serials
    .map((serial) => serial.trim().replace(/^0x/, ''))
    .filter((serial) => serial.length >= SHORTEST_SERIAL)
    .flatMap((serial) => [serial, serial.replace(/[^\w.-]/g, '_')]);
  // A twin's name starts with that of the other.
  const known = [...stems, ...numbers.map((serial): [string, string] => [serial, '(serial)'])].sort(
    ([one], [other]) => other.length - one.length,
  );
  const home = homedir().replace(/\/$/, '');
  return (text) =>
    known
      .reduce(
        (rest, [secret, stand]) => rest.replaceAll(secret, stand),
        home ? text.replaceAll(`${home}/`, '~/') : text,
      )
      // The name of a card that has gone, or has no device.
      .replace(/(alsa_(?:card|input|output)\.(?:usb|firewire)-)(?!\(card )[^\s,"]*[^\s,":]/g, '$1(name)')
      .replace(/\/home\/[^/\s]+/g, '/home/(user)');
}
