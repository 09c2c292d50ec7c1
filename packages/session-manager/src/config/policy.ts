import {
  declareList,
  declareObject,
  declareRules,
  formatProblem,
  unknown,
  logger,
  type Config,
  type Problem,
  type Report,
  type Rule,
} from '@pipeloom/context';
import { declareKey, Hooks, kind } from '@pipeloom/spa';
import { ACCESS_RULES, checkAccessRules } from '../access/permissions.js';
import { profileNames, readFeatures, type Features } from './features.js';
import { readLinkRules, type LinkRule } from './link-rule.js';
import { readSettings, Settings, type SettingName, type SettingValue } from './settings.js';
import './unread.js';

const log = logger('pw.conf');

const DEFAULT_PROFILE = 'main';

const FILES = ['wireplumber.conf'] as const;
const PROFILE = declareKey('session', 'wireplumber.profile', kind.text);
const STREAM_RULES = declareRules('stream.rules', FILES, ['policy']);
const PROFILES = declareObject('wireplumber.profiles', FILES);
const SETTINGS = declareObject('wireplumber.settings', FILES);
const LINK_RULES = declareList('link.rules', FILES);

interface Reading {
  readonly config: Config;
  readonly features: Features;
  readonly settings: ReadonlyMap<SettingName, SettingValue>;
  readonly linkRules: readonly LinkRule[];
  readonly problems: readonly Problem[];
}

/** The profile that the config names. A slip there must not keep the session manager from starting. */
function configuredProfile(config: Config, report: Report): string {
  const name = PROFILE.read(config.context) ?? DEFAULT_PROFILE;
  const known = profileNames(PROFILES.read(config));
  if (known.includes(name)) return name;
  const entries = [...config.entries('context.properties'), ...config.ruledEntries('context.properties')];
  const written = entries.findLast(({ key }) => key === PROFILE.name);
  if (written)
    report('error', written.value.position, `${unknown('profile', name, known)}; ${DEFAULT_PROFILE} is used`);
  return DEFAULT_PROFILE;
}

function read(config: Config, profile: string | undefined): Reading {
  const problems: Problem[] = [];
  const report: Report = (severity, position, message) => problems.push({ severity, position, message });
  checkAccessRules(ACCESS_RULES.read(config), report);
  return {
    config,
    features: readFeatures(PROFILES.read(config), profile ?? configuredProfile(config, report), report),
    settings: readSettings(SETTINGS.read(config), report),
    linkRules: readLinkRules(LINK_RULES.read(config), report),
    problems,
  };
}

/** What is wrong in the sections of wireplumber.conf that the session manager reads, beyond `config.problems`. */
export function checkSessionConfig(config: Config): readonly Problem[] {
  return read(config, undefined).problems;
}

/** The config in effect. It emits `changed` after a reload, and when a setting changes. */
export class Policy extends Hooks<{ changed: [] }> {
  readonly settings: Settings = new Settings();
  readonly #profile: string | undefined;
  #reading: Reading;

  /** `profile` wins over the config's own choice. Throws EINVAL if there is no such profile. */
  constructor(config: Config, profile: string | undefined) {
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
    return STREAM_RULES.read(this.config);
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
