import { isUtf8 } from 'node:buffer';

/**
 * The text of a config file, however an editor saved it. The syntax is ASCII, so without a byte-order mark the
 * zero bytes still tell UTF-16 and UTF-32. A line that is not valid UTF-8 is Latin-1, with Windows' additions.
 */
export function decodeText(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe|..00)0000/.test(start)) return decodeUtf32(bytes, true);
  if (/^0000(feff|00..)/.test(start)) return decodeUtf32(bytes, false);
  if (/^(fffe|..00)/.test(start)) return new TextDecoder('utf-16le').decode(bytes);
  if (/^(feff|00..)/.test(start)) return new TextDecoder('utf-16be').decode(bytes);
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  // Line by line, so that one comment pasted from elsewhere does not garble the names in the others.
  const lines = bytes.toString('latin1', start.startsWith('efbbbf') ? 3 : 0).split('\n');
  return lines.map((line) => decodeLine(Buffer.from(line, 'latin1'))).join('\n');
}

function decodeLine(bytes: Buffer): string {
  // Only as a stream does every Node version tell windows-1252 from ISO 8859-1.
  return isUtf8(bytes) ? bytes.toString() : new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  return Array.from({ length: bytes.length >> 2 }, (_, index) => {
    const point = littleEndian ? bytes.readUInt32LE(index * 4) : bytes.readUInt32BE(index * 4);
    return String.fromCodePoint(point > 0x10ffff ? 0xfffd : point);
  }).join('');
}
