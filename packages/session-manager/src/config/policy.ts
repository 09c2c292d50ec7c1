import { formatProblem, logger, type Config, type Problem, type Report, type Rule } from '@pipeloom/context';
import { Hooks } from '@pipeloom/spa';
import { checkAccessRules } from '../access/permissions.js';
import { checkStreamRules } from './check-stream-rules.js';
import { readFeatures, type Features } from './features.js';
import { readLinkRules, type LinkRule } from './link-rule.js';
import { readSettings, Settings, type SettingName, type SettingValue } from './settings.js';

const log = logger('pw.conf');

export const DEFAULT_PROFILE = 'main';

interface Reading {
  readonly config: Config;
  readonly features: Features;
  readonly settings: ReadonlyMap<SettingName, SettingValue>;
  readonly linkRules: readonly LinkRule[];
  readonly problems: readonly Problem[];
}

function read(config: Config, profile: string): Reading {
  const problems: Problem[] = [];
  const report: Report = (severity, position, message) => problems.push({ severity, position, message });
  checkStreamRules(config.rules('stream.rules'), report);
  checkAccessRules(config.rules('access.rules'), report);
  return {
    config,
    features: readFeatures(config.entries('wireplumber.profiles'), profile, report),
    settings: readSettings(config.entries('wireplumber.settings'), report),
    linkRules: readLinkRules(config.items('link.rules'), report),
    problems,
  };
}

/** What is wrong in the sections of wireplumber.conf that the session manager reads, beyond `config.problems`. */
export function checkSessionConfig(config: Config): readonly Problem[] {
  return read(config, DEFAULT_PROFILE).problems;
}

/** The config in effect. It emits `changed` after a reload, and when a setting changes. */
export class Policy extends Hooks<{ changed: [] }> {
  readonly settings: Settings = new Settings();
  readonly #profile: string;
  #reading: Reading;

  /** Throws EINVAL if there is no such profile. */
  constructor(config: Config, profile: string) {
    super();
    this.#profile = profile;
    this.#reading = read(config, profile);
    this.settings.on('changed', () => this.emit('changed'));
    this.#announce();
  }

  get config(): Config {
    return this.#reading.config;
  }

  get features(): Features {
    return this.#reading.features;
  }

  get streamRules(): readonly Rule[] {
    return this.config.rules('stream.rules');
  }

  get linkRules(): readonly LinkRule[] {
    return this.#reading.linkRules;
  }

  /** Keeps the config that it has if the new one has more errors, as after a slip in a link rule. */
  reload(config: Config): void {
    const errors = ({ problems }: Reading): Problem[] =>
      problems.filter(({ severity }) => severity === 'error');
    const reading = read(config, this.#profile);
    if (errors(reading).length > errors(this.#reading).length) {
      for (const problem of errors(reading))
        log.warn(`${formatProblem(problem)}; the last good rules stay in use`);
      return;
    }
    this.#reading = reading;
    this.#announce();
    log.info('the rules are reloaded');
  }

  #announce(): void {
    for (const problem of this.#reading.problems) log.warn(formatProblem(problem));
    this.settings.configure(this.#reading.settings);
  }
}
