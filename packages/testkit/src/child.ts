import { type ChildProcess, spawn } from 'node:child_process';
import { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import type { Environment } from './programs.js';
import { PATIENCE_MS, within } from './wait.js';

export interface Outcome {
  /** Null if a signal ended the process. */
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly stdout: string;
  readonly stderr: string;
  /** Standard output as it came. */
  readonly bytes: Buffer;
}

/** jest-environment.js shows the logs of these when a test fails. */
const shared = globalThis as { pipeloomChildren?: Set<Child> };

/** A process that a test started, with all its output. It cannot outlive the test run. */
export class Child {
  readonly name: string;
  readonly pid: number;
  readonly process: ChildProcess;
  /** Resolves when the process has ended and its output is complete. */
  readonly ended: Promise<Outcome>;
  #outcome: Outcome | undefined;
  readonly #output = { stdout: [] as Buffer[], stderr: [] as Buffer[], notice: [] as Buffer[] };
  readonly #events = new EventEmitter().setMaxListeners(0);

  constructor(name: string, argv: readonly string[], cwd: string, env: Environment, notifies: boolean) {
    this.name = name;
    this.process = spawn('/usr/bin/setpriv', ['--pdeathsig', 'KILL', ...argv], {
      cwd,
      env,
      detached: true,
      stdio: notifies ? ['pipe', 'pipe', 'pipe', 'pipe'] : 'pipe',
    });
    if (this.process.pid === undefined) throw new Error(`cannot start ${name} in ${cwd}`);
    this.pid = this.process.pid;
    // A process may end without reading its input.
    this.stdin.on('error', () => undefined);
    [this.#output.stdout, this.#output.stderr, this.#output.notice].forEach((chunks, index) => {
      (this.process.stdio[index + 1] as Readable | undefined)?.on('data', (chunk: Buffer) => {
        chunks.push(chunk);
        this.#events.emit('change');
      });
    });
    this.ended = new Promise((resolve) => {
      this.process.once('close', (code, signal) => {
        const bytes = (): Buffer => this.bytes;
        this.#outcome = {
          code,
          signal,
          stderr: this.stderr,
          get stdout() {
            return bytes().toString();
          },
          get bytes() {
            return bytes();
          },
        };
        this.#events.emit('change');
        resolve(this.#outcome);
      });
    });
    shared.pipeloomChildren?.add(this);
  }

  get stdin(): Writable {
    return this.process.stdin as Writable;
  }

  /** Standard output so far. */
  get bytes(): Buffer {
    return joined(this.#output.stdout);
  }

  get stdout(): string {
    return this.bytes.toString();
  }

  get stderr(): string {
    return joined(this.#output.stderr).toString();
  }

  get running(): boolean {
    return this.#outcome === undefined;
  }

  /** Asks `probe` after each piece of output until it gives something. Rejects if the process ends first. */
  async waitFor<T>(what: string, probe: () => T | false | null | undefined): Promise<T> {
    let check = (): void => undefined;
    const found = new Promise<T>((resolve, reject) => {
      check = () => {
        const value = probe();
        if (value !== false && value !== null && value !== undefined) resolve(value);
        else if (!this.running) reject(new Error(`waited for ${what}, but ${this.describe()}`));
      };
    });
    this.#events.on('change', check);
    check();
    return within(`${what} from ${this.name}`, found).finally(() => this.#events.off('change', check));
  }

  /** Waits until standard output or standard error holds this, earlier output included. */
  waitForOutput(pattern: RegExp | string): Promise<RegExpExecArray> {
    const regex = typeof pattern === 'string' ? new RegExp(pattern.replace(/[^\w\s]/g, '\\$&')) : pattern;
    return this.waitFor(String(pattern), () => regex.exec(this.stderr) ?? regex.exec(this.stdout));
  }

  /** Waits until standard output has this many bytes, and returns all of it. */
  waitForBytes(count: number): Promise<Buffer> {
    const size = (): number => this.#output.stdout.reduce((sum, chunk) => sum + chunk.length, 0);
    return this.waitFor(`${count} bytes`, () => size() >= count && this.bytes);
  }

  /** Waits for a server that was started with `notifies` to say that it is ready. */
  async ready(): Promise<this> {
    await this.waitFor('readiness', () => this.#output.notice.length > 0);
    return this;
  }

  /** Waits for the end, whatever the exit code. */
  exit(patienceMs: number = PATIENCE_MS): Promise<Outcome> {
    return within(`the end of ${this.name}`, this.ended, patienceMs);
  }

  /** Waits for the end, and throws unless the exit code is 0. */
  async success(patienceMs: number = PATIENCE_MS): Promise<Outcome> {
    const outcome = await this.exit(patienceMs);
    if (outcome.code !== 0) throw new Error(this.describe());
    return outcome;
  }

  /** Sends a signal to the process alone. */
  signal(signal: NodeJS.Signals): void {
    this.process.kill(signal);
  }

  /** Sends a signal and waits for the end. */
  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<Outcome> {
    this.signal(signal);
    return this.exit();
  }

  /** Kills the process and whatever it started in its group. */
  async destroy(): Promise<void> {
    if (!this.running) return;
    try {
      process.kill(-this.pid, 'SIGKILL');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
    }
    // A process that left the group may still hold the pipes.
    for (const stream of this.process.stdio) stream?.destroy();
    await this.ended;
  }

  /** How the process stands, and the end of its standard error. */
  describe(): string {
    const { code, signal } = this.#outcome ?? {};
    const state = this.running ? 'is running' : `ended with ${signal ?? `code ${String(code)}`}`;
    const log = this.stderr.trimEnd().split('\n').slice(-40).join('\n    ').slice(-6000);
    return `${this.name} (pid ${this.pid}) ${state}${log && `:\n    ${log}`}`;
  }
}

/** Joins the chunks in place, so that asking again costs nothing. */
function joined(chunks: Buffer[]): Buffer {
  if (chunks.length > 1) chunks.splice(0, chunks.length, Buffer.concat(chunks));
  return chunks[0] ?? Buffer.alloc(0);
}
