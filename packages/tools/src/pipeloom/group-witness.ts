import { type ChildProcess, spawn } from 'node:child_process';

/**
 * Tells a signal to the whole process group, such as Ctrl-C, from one to this process alone. A command in the
 * group already has the first kind, and many take a second one for "quit without saving". Node does not say who
 * sent a signal, so a `cat` sits in the group: it either dies of the signal or echoes a byte.
 */
export class GroupWitness {
  #cat: ChildProcess = startCat();

  /** Call it when this process got `signal`. */
  async alsoGot(signal: NodeJS.Signals): Promise<boolean> {
    const cat = this.#cat;
    if (cat.pid === undefined) return false;
    if (cat.exitCode === null && cat.signalCode === null) {
      await new Promise<void>((resolve) => {
        const answered = (): void => {
          cat.off('exit', answered);
          resolve();
        };
        cat.once('exit', answered).stdout?.once('data', answered);
        cat.stdin?.write('?');
      });
    }
    if (cat.signalCode !== null && cat === this.#cat) this.#cat = startCat();
    return cat.signalCode === signal;
  }
}

/** It ends with its input, so with this process. Where there is no `cat`, every signal is passed on. */
function startCat(): ChildProcess {
  const cat = spawn('/bin/cat', { stdio: ['pipe', 'pipe', 'ignore'] });
  for (const source of [cat, cat.stdin]) source.on('error', () => undefined);
  return cat;
}
