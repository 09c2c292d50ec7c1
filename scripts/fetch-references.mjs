// Unpacks the Debian packages in references.list into the user's cache, where @pipeloom/testkit finds them.
// Nothing is installed, so the machine's own sound server stays as it is. An argument names another list.
import { execFile, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, homedir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { codename, PrivateApt } from './lib/private-apt.mjs';

const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'pipeloom', 'references');
const recordFile = join(cache, 'unpacked.json');
const listName = process.argv.slice(2).find((arg) => !arg.startsWith('--')) ?? 'references.list';
const platform = { version: 1, system: `${codename()} ${process.arch}` };

/** The C runtime must match the machine's loader. The rest is large, and no test loads it. */
const LEFT_OUT =
  /^(libc6|libc-bin|libgcc-s1|libstdc\+\+6|libllvm|libz3|libgl1-mesa-dri|mesa-|libperl|.*-perl$)/;

function readList() {
  const sections = [];
  for (const text of readFileSync(join(import.meta.dirname, listName), 'utf8').split('\n')) {
    const line = text.replace(/#.*/, '').trim();
    const header = /^\[(\S+)(?: (alone|meta))?\]$/.exec(line);
    if (header) sections.push({ folder: header[1], mode: header[2], names: [] });
    else if (line) sections.at(-1).names.push(line);
  }
  return sections;
}

/** What the cache holds, as FOLDER:PACKAGE. Nothing, if it was made for another system. */
function readUnpacked() {
  if (!existsSync(recordFile)) return new Set();
  const { version, system, unpacked } = JSON.parse(readFileSync(recordFile, 'utf8'));
  return new Set(version === platform.version && system === platform.system ? unpacked : []);
}

async function unpack(downloads, folder) {
  const files = readdirSync(downloads);
  const work = async () => {
    for (let file; (file = files.pop());) {
      await promisify(execFile)('dpkg-deb', ['--extract', join(downloads, file), folder]);
    }
  };
  mkdirSync(folder, { recursive: true });
  await Promise.all(Array.from({ length: availableParallelism() }, work));
}

async function fetch(sections, unpacked) {
  const wanted = sections.flatMap(({ names }) => names).join(' ');
  console.log(
    `Unpacking these Debian packages and their libraries into ${cache}, installing none:\n  ${wanted}`,
  );
  const work = join(cache, 'work');
  for (const stale of unpacked.size > 0 ? [work] : sections.map(({ folder }) => join(cache, folder))) {
    rmSync(stale, { recursive: true, force: true });
  }
  const apt = new PrivateApt(join(work, 'apt'));
  for (const { folder, mode, names } of sections) {
    const libraries = mode ? [] : apt.librariesOf(names).filter((name) => !LEFT_OUT.test(name));
    const members = mode === 'meta' ? apt.dependenciesOf(names) : [];
    const missing = [...new Set([...names, ...libraries, ...members])].filter(
      (name) => !unpacked.has(`${folder}:${name}`),
    );
    const downloads = join(work, 'downloads');
    rmSync(downloads, { recursive: true, force: true });
    mkdirSync(downloads);
    apt.download(missing, downloads);
    await unpack(downloads, join(cache, folder));
    for (const name of missing) unpacked.add(`${folder}:${name}`);
    writeFileSync(`${recordFile}.new`, JSON.stringify({ ...platform, unpacked: [...unpacked] }));
    renameSync(`${recordFile}.new`, recordFile);
  }
  rmSync(work, { recursive: true });
}

const unpacked = readUnpacked();
const incomplete = readList().filter(({ folder, names }) =>
  names.some((name) => !unpacked.has(`${folder}:${name}`)),
);
if (incomplete.length > 0 && !process.argv.includes('--locked')) {
  // Every clone shares the cache, so one of them fills it while the others wait.
  mkdirSync(cache, { recursive: true });
  const command = [join(cache, 'lock'), process.execPath, import.meta.filename, listName, '--locked'];
  process.exitCode = spawnSync('flock', command, { stdio: 'inherit' }).status ?? 1;
} else if (incomplete.length > 0) {
  await fetch(incomplete, unpacked).catch((error) => {
    console.error(`Cannot get the real programs that the tests need: ${error.message}`);
    process.exitCode = 1;
  });
}
