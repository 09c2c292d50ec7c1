import { inspectCards } from '@pipeloom/devices';
import { codeOf, messageOf, SystemError } from '@pipeloom/sys-native';
import { writeWhole } from '../../cli/files.js';
import { contentOf } from '../report/content.js';
import { askServer } from '../report/server.js';
import { textOf } from '../report/text.js';

const HEAD = `# Sound cards as pipeloom sees them, for a bug report. Serial numbers and the user's name are left out.
# A control is in the mixer, has the index 0 and can be read and written, unless its line says otherwise.
`;

/** @param file `-` is standard output */
export async function report(file: string): Promise<number> {
  const server = await askServer();
  const hardware = await inspectCards();
  try {
    await writeWhole(file, Buffer.from(HEAD + textOf(contentOf(hardware, server))), 'wx');
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
    throw new SystemError('EEXIST', `${messageOf(error)}; remove it, or name another file`);
  }
  const count = hardware.cards.length;
  if (file !== '-') process.stdout.write(`Wrote ${file}, with ${count} ${count === 1 ? 'card' : 'cards'}.\n`);
  return 0;
}
