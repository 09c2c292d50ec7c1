// apt with its own sources, lists and package database. It needs no root and changes nothing on the machine.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const KEYRING = '/usr/share/keyrings/debian-archive-keyring.gpg';

/** The suites that hold PipeWire 1.4 and 0.3, beside the machine's own. The first one is preferred. */
const OTHER_SUITES = { bookworm: ['bookworm-backports'], trixie: ['bookworm'] };

function output(program, args, options) {
  const env = { ...process.env, LC_ALL: 'C' };
  return execFileSync(program, args, {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    stdio: 'pipe',
    env,
    ...options,
  });
}

export function codename() {
  return /^VERSION_CODENAME="?(\w+)/m.exec(readFileSync('/etc/os-release', 'utf8'))?.[1] ?? 'unknown';
}

/** The address that the machine's apt uses for Debian itself. This works before any `apt-get update`. */
function findMirror(release) {
  const format = '$(REPO_URI) $(RELEASE) $(COMPONENT)';
  const sources = output('apt-get', ['indextargets', '--no-release-info', '--format', format])
    .split('\n')
    .map((line) => line.split(' '))
    .filter(
      ([, suite, component]) => [release, 'stable', 'oldstable'].includes(suite) && component === 'main',
    );
  const source = sources.find(([address]) => /debian[^/]*\/?$/.test(address)) ?? sources[0];
  if (!source) throw new Error(`apt has no source for Debian ${release}`);
  return source[0];
}

export class PrivateApt {
  #config;

  /** Sets up `folder` and reads the mirror's package lists into it. */
  constructor(folder) {
    const release = codename();
    if (!Object.hasOwn(OTHER_SUITES, release)) {
      throw new Error(`they come from Debian 12 or 13, and this machine runs "${release}"`);
    }
    const mirror = findMirror(release);
    const signed = existsSync(KEYRING) ? `[signed-by=${KEYRING}] ` : '';
    const files = {
      'sources.list': [release, ...OTHER_SUITES[release]].map(
        (suite) => `deb ${signed}${mirror} ${suite} main`,
      ),
      preferences: [
        'Package: src:pipewire src:wireplumber\nPin: release n=bookworm-backports\nPin-Priority: 990\n',
        `Package: *\nPin: release n=${release}\nPin-Priority: 900`,
      ],
      // With nothing installed, apt names every library, whatever this machine happens to have.
      status: [],
      'apt.conf': [
        `Dir::Etc::SourceList "${folder}/sources.list"; Dir::Etc::SourceParts "${folder}/empty";`,
        `Dir::Etc::Preferences "${folder}/preferences"; Dir::Etc::PreferencesParts "${folder}/empty";`,
        `Dir::State "${folder}"; Dir::State::status "${folder}/status"; Dir::State::lists "${folder}/lists";`,
        `Dir::Cache "${folder}/cache"; Dir::Cache::pkgcache "pkgcache.bin";`,
        'APT::Install-Recommends "false"; APT::Default-Release ""; Acquire::Languages "none";',
        'Acquire::Retries "3";',
        // The machine's hooks and extra indexes are for its own state.
        '#clear APT::Update;\n#clear Acquire::IndexTargets::deb::DEP-11;',
      ],
    };
    for (const name of ['empty', 'lists/partial', 'cache/archives/partial']) {
      mkdirSync(join(folder, name), { recursive: true });
    }
    for (const [name, lines] of Object.entries(files))
      writeFileSync(join(folder, name), lines.map((line) => line + '\n').join(''));
    this.#config = join(folder, 'apt.conf');
    this.#run('apt-get', ['update', '--error-on=any']);
  }

  #run(program, args, options) {
    return output(program, ['-c', this.#config, '-q', ...args], options);
  }

  /** The shared-library packages that `names` need, directly or not. */
  librariesOf(names) {
    const plan = this.#run('apt-get', ['install', '--simulate', ...names]);
    const needed = [...plan.matchAll(/^Inst (\S+)/gm)].map((match) => match[1]);
    return this.#run('apt-cache', ['show', '--no-all-versions', ...needed])
      .split('\n\n')
      .filter((record) => /^Section: (old)?libs$/m.test(record) || /^Package: lib/m.test(record))
      .map((record) => /^Package: (\S+)/m.exec(record)[1]);
  }

  /** The packages that `names` depend on directly. */
  dependenciesOf(names) {
    const listing = this.#run('apt-cache', ['depends', ...names]);
    return [...listing.matchAll(/^ +Depends: (\S+)/gm)].map((match) => match[1]);
  }

  download(names, folder) {
    this.#run('apt-get', ['download', ...names], { cwd: folder });
  }
}
