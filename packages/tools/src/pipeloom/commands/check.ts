// `pipeloom check`: what is wrong in the config files, and where each value comes from.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Config,
  CONFIG_NAMES,
  configFolders,
  type ConfigName,
  formatProblem,
  loadConfig,
  type Problem,
  wholeFile,
} from '@pipeloom/context';
import { checkModules } from '@pipeloom/modules';
import { checkPulseConfig } from '@pipeloom/pulse-server';
import { checkSessionConfig } from '@pipeloom/session-manager';
import { formatPosition, jsonMember, type SourcePosition } from '@pipeloom/spa';
import { printLines } from '../../cli/text.js';

/** What a service finds in the sections that it alone can judge. */
const OWN_CHECKS: Partial<Record<ConfigName, (config: Config) => readonly Problem[]>> = {
  'pipewire-pulse.conf': checkPulseConfig,
  'wireplumber.conf': (config) => [...checkSessionConfig(config), ...leftoverLua(config)],
};

/** Fails if anything would be skipped or have no effect. */
export async function check(quiet: boolean): Promise<number> {
  let count = 0;
  for (const name of CONFIG_NAMES) {
    const config = loadConfig(name, { quiet: true });
    const own = OWN_CHECKS[name]?.(config) ?? [];
    const problems = [...config.problems, ...(await checkModules(config)), ...own];
    count += problems.length;
    if (!quiet)
      printLines([`${name}:`, ...config.files.map(({ path }) => `  reads ${path}`), ...values(config)]);
    printLines(
      problems.map(({ severity, position, message }) =>
        formatProblem({ position, message: `${severity}: ${message}` }),
      ),
    );
  }
  printLines([
    count === 0 ? 'No problems found.' : `${count} ${count === 1 ? 'problem' : 'problems'} found.`,
  ]);
  return Number(count > 0);
}

function values(config: Config): string[] {
  const line = (what: string, position: SourcePosition): string =>
    `  ${what.replace(/\s+/g, ' ').slice(0, 100)}  (${formatPosition(position)})`;
  return config.sectionNames.flatMap((section) => {
    if (config.section(section)?.kind === 'array') {
      return config.items(section).map((item, index) => {
        const name = ['name', 'factory', 'path', 'cmd']
          .map((key) => jsonMember(item, key)?.text)
          .find(Boolean);
        return line(`${section}[${index}] ${name ?? ''}`.trim(), item.position);
      });
    }
    const effective = new Map(
      [...config.entries(section), ...config.ruledEntries(section)].map((entry) => [entry.key, entry]),
    );
    return [...effective.values()].map(({ key, value, position }) =>
      line(`${section}: ${key} = ${value.text}`, position),
    );
  });
}

/** WirePlumber 0.4 was configured in Lua. */
function leftoverLua({ source }: Config): Problem[] {
  const list = (folder: string): string[] =>
    statSync(folder, { throwIfNoEntry: false })?.isDirectory()
      ? readdirSync(folder).map((name) => join(folder, name))
      : [];
  return configFolders(source.name, source.env)
    .flatMap(list)
    .flatMap((path) => (path.endsWith('.d') ? list(path) : path))
    .filter((path) => path.endsWith('.lua'))
    .map((path) => ({
      severity: 'warning',
      position: wholeFile(path),
      message: 'Lua config is not read: rewrite it as a .conf file in wireplumber.conf.d',
    }));
}
