import { paint } from '../cli/color.js';
import { printable } from '../cli/text.js';
import { HEADER } from './table.js';

const ENTER = '\x1b[?1049h\x1b[?25l';
const LEAVE = '\x1b[?25h\x1b[?1049l';
const REVERSED = '7';
const BOLD_RED = '1;31';

/** Takes over the terminal until the process ends. Resolves when q or Ctrl-C is pressed. */
export function openScreen(redraw: () => void): Promise<void> {
  process.stdout.write(ENTER);
  process.on('exit', () => process.stdout.write(LEAVE));
  process.stdout.on('resize', redraw);
  return new Promise((resolve) => {
    if (!process.stdin.isTTY) return;
    process.stdin.setRawMode(true).on('data', (keys: Buffer) => {
      if (keys.includes('q') || keys.includes('\x03')) resolve();
      else redraw();
    });
  });
}

/** Rows of nodes that have just been late are red. */
export function drawScreen(rows: readonly { text: string; late: boolean }[]): void {
  const [width, height] = [process.stdout.columns || 80, process.stdout.rows || 24];
  const lines = rows.slice(0, height - 1).map(({ text, late }) => {
    const line = printable(text).slice(0, width - 1);
    return `\n${late ? paint(BOLD_RED, line) : line}\x1b[K`;
  });
  process.stdout.write(
    `\x1b[H${paint(REVERSED, HEADER.padEnd(width).slice(0, width))}${lines.join('')}\x1b[J`,
  );
}
