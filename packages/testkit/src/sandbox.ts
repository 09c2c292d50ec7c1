import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Child, type Outcome } from './child.js';
import type { Environment, Program } from './programs.js';
import { isUnitTest, refuseInUnitTest } from './project.js';
import { referenceEnvironment, referencePath } from './references.js';
import { until } from './wait.js';

export interface SpawnOptions {
  /** On top of the sandbox's variables. Undefined removes one. */
  readonly env?: Environment;
  /** Written to standard input, which is then closed. Without it, `spawn` leaves the input open. */
  readonly input?: string | Uint8Array;
  readonly cwd?: string;
  /** Passes PIPEWIRE_NOTIFICATION_FD, for `Child.ready`. */
  readonly notifies?: boolean;
}

/** Debian's config files that its programs look for, by release. */
const STOCK_CONFIGS = {
  current: ['pipewire.conf', 'pipewire-pulse.conf', 'client.conf', 'jack.conf', 'filter-chain.conf'],
  'pipewire-0.3': ['pipewire.conf', 'client.conf', 'client-rt.conf'],
} as const;

/** Finds a command line that starts a server of ours. */
const SERVER = /\bpipeloom(\.js)? (up|run|daemon|session-manager|pulse-server)\b(?!.* --help)/;

/**
 * A private folder with its own sockets, home, config and state, and the processes that run in it. Nothing in
 * it can reach the servers or the files of the user who runs the tests. A unit test's has no references.
 */
export class Sandbox {
  /** Not under TMPDIR, which may be long: a socket's path has at most 107 bytes. */
  readonly root: string = mkdtempSync('/tmp/pipeloom-');
  readonly runtimeDir: string = join(this.root, 'run');
  readonly nativeSocket: string = join(this.runtimeDir, 'pipewire-0');
  readonly managerSocket: string = join(this.runtimeDir, 'pipewire-0-manager');
  readonly pulseSocket: string = join(this.runtimeDir, 'pulse/native');
  /** What each process gets. A test may change it. */
  readonly env: Record<string, string>;
  readonly #children = new Set<Child>();
  #kept = new Set<Child>();

  constructor() {
    for (const folder of ['run', 'home', 'state', 'config', 'tmp', 'empty'])
      mkdirSync(this.path(folder), { mode: 0o700 });
    const noBus = `unix:path=${this.path('no-bus')}`;
    this.env = {
      ...(isUnitTest() ? {} : referenceEnvironment('current')),
      PATH: `${dirname(process.execPath)}:/usr/bin:/bin`,
      LC_ALL: 'C.UTF-8',
      HOME: this.path('home'),
      TMPDIR: this.path('tmp'),
      XDG_RUNTIME_DIR: this.runtimeDir,
      XDG_STATE_HOME: this.path('state'),
      XDG_CONFIG_HOME: this.path('config'),
      // Stands in for /etc, whose config belongs to the machine.
      PIPELOOM_SYSCONF_DIR: this.path('etc'),
      // Stands before /dev and /sys, whose sound cards belong to the machine.
      PIPELOOM_DEVICE_ROOT: this.root,
      // What the machine knows about sound cards is no part of a test.
      ACP_PATHS_DIR: this.path('empty'),
      ACP_PROFILES_DIR: this.path('empty'),
      ALSA_CONFIG_UCM2: this.path('empty'),
      DBUS_SESSION_BUS_ADDRESS: noBus,
      DBUS_SYSTEM_BUS_ADDRESS: noBus,
      PULSE_CLIENTCONFIG: this.write(
        'debian/pulse.conf',
        `default-server = unix:${this.pulseSocket}\nautospawn = no\n`,
      ),
      // The stock config raises the smallest quantum in a virtual machine.
      PIPEWIRE_VM: '0',
      PIPEWIRE_LOG_SYSTEMD: 'false',
      ...(process.env.PIPEWIRE_DEBUG === undefined ? {} : { PIPEWIRE_DEBUG: process.env.PIPEWIRE_DEBUG }),
    };
    if (!isUnitTest()) this.#layOutStockConfigs();
  }

  /** Debian's programs get their stock files, and the same drop-ins as ours. */
  #layOutStockConfigs(): void {
    for (const release of ['current', 'pipewire-0.3'] as const) {
      mkdirSync(this.path('debian', release));
      for (const name of STOCK_CONFIGS[release]) {
        symlinkSync(referencePath(`usr/share/pipewire/${name}`, release), this.path('debian', release, name));
        symlinkSync(this.path('config/pipewire', `${name}.d`), this.path('debian', release, `${name}.d`));
      }
    }
    const plugins = ['50-pipewire.conf', '50-pulseaudio.conf'].map((name) =>
      readFileSync(referencePath(`usr/share/alsa/alsa.conf.d/${name}`), 'utf8'),
    );
    this.write('config/alsa/asoundrc', plugins.join('\n'));
  }

  path(...parts: string[]): string {
    return join(this.root, ...parts);
  }

  /** Writes a file below the root, with its folders, and returns its full path. */
  write(path: string, content: string | Uint8Array): string {
    const full = this.path(path);
    mkdirSync(dirname(full), { recursive: true });
    writeFileSync(full, content);
    return full;
  }

  /** Adds a drop-in to a config such as `pipewire.conf`. Our programs and Debian's both read it. */
  dropIn(config: string, content: string | Uint8Array, name: string = '50-test.conf'): string {
    const folder = config === 'wireplumber.conf' ? 'wireplumber' : 'pipewire';
    return this.write(join('config', folder, `${config}.d`, name), content);
  }

  spawn(program: Program, args: readonly string[] = [], options: SpawnOptions = {}): Child {
    const { input, cwd = this.root, notifies = false } = options;
    if (SERVER.test([...program.argv, ...args].join(' '))) refuseInUnitTest('start a server');
    const env = {
      ...this.env,
      ...program.environment?.(this.root),
      ...(notifies ? { PIPEWIRE_NOTIFICATION_FD: '3' } : {}),
      ...options.env,
    };
    const name = [program.name, ...args].join(' ').slice(0, 160);
    const child = new Child(name, [...program.argv, ...args], cwd, env, notifies);
    this.#children.add(child);
    void child.ended.then(() => this.#children.delete(child));
    if (input !== undefined) child.stdin.end(input);
    return child;
  }

  /** Runs a program to its end. Throws, with its messages, unless it succeeds. */
  run(program: Program, args: readonly string[] = [], options: SpawnOptions = {}): Promise<Outcome> {
    return this.spawn(program, args, { input: '', ...options }).success();
  }

  /** Runs a program to its end, whatever its exit code. */
  attempt(program: Program, args: readonly string[] = [], options: SpawnOptions = {}): Promise<Outcome> {
    return this.spawn(program, args, { input: '', ...options }).exit();
  }

  /** Spares the processes that are running now from `sweep`. */
  keepRunning(): void {
    this.#kept = new Set(this.#children);
  }

  /** Ends what has been started since `keepRunning`. */
  async sweep(): Promise<void> {
    await Promise.all(
      [...this.#children].filter((child) => !this.#kept.has(child)).map((child) => child.destroy()),
    );
  }

  /** Ends every process and removes the folder. */
  async close(): Promise<void> {
    await Promise.all([...this.#children].map((child) => child.destroy()));
    // The services of a killed supervisor end by themselves, and may save their state as they do.
    await until(`the removal of ${this.root}`, () => {
      rmSync(this.root, { recursive: true, force: true });
      return true;
    });
  }
}
