import { codeOf, messageOf } from '@pipeloom/sys-native';
import { printable } from './text.js';

/** The body of a command. It resolves with the exit code, or throws. */
export type Main = (args: string[], name: string) => Promise<number> | Promise<void>;

/** Tells the user of a failure, as one line on standard error. */
export function reportError(name: string, error: unknown): void {
  const message = messageOf(error)
    .trim()
    .replace(/\s*\n\s*/g, ' ');
  process.stderr.write(`${name}: ${printable(message)}\n`);
  if (process.env.PIPELOOM_STACK_TRACES !== undefined) console.error(error);
}

/**
 * Runs a command as the whole process. Any error becomes one line and exit code 1, and a reader that closes
 * its end of standard output ends the command quietly.
 */
export async function runTool(name: string, main: Main): Promise<never> {
  const fail = (error: unknown): never => {
    if (codeOf(error) === 'EPIPE' && (error as { syscall?: string }).syscall === 'write') process.exit(0);
    reportError(name, error);
    process.exit(1);
  };
  process.on('uncaughtException', fail);
  process.stdout.on('error', fail);

  const code = await main(process.argv.slice(2), name).catch(async (error: unknown) => {
    await flushOutput();
    return fail(error);
  });
  await flushOutput();
  process.exit(code ?? 0);
}

/** Writes to a full pipe or socket are queued, and an exit would drop them. */
function flushOutput(): Promise<void> {
  return new Promise((resolve) => {
    if (process.stdout.writableLength === 0) setImmediate(resolve);
    else process.stdout.write('', () => setImmediate(resolve));
  });
}
