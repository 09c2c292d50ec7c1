// The parts of the policy that `wireplumber.profiles` can switch off, under WirePlumber's names for them.
import { nearest, unknown, type Report } from '@pipeloom/context';
import { BACKENDS, type DeviceBackend } from '@pipeloom/devices';
import { jsonMember, type JsonEntry } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';

/** Each feature with the one that it is part of. To disable a feature disables its parts. */
const POLICY = {
  'policy.standard': undefined,
  'policy.client.access': 'policy.standard',
  'script.client.access-default': 'policy.client.access',
  'policy.default-nodes': 'policy.standard',
  'hooks.default-nodes.find-selected': 'policy.default-nodes',
  'hooks.default-nodes.state': 'policy.default-nodes',
  'hooks.default-nodes.find-best': 'policy.default-nodes',
  'policy.node': 'policy.standard',
  'hooks.node.suspend': 'policy.node',
  'hooks.node.fallback-sink': 'policy.node',
  'hooks.stream.state': 'policy.node',
  'policy.linking.standard': 'policy.standard',
  'hooks.linking.target.find-defined': 'policy.linking.standard',
  'hooks.linking.target.find-media-role': 'policy.linking.standard',
  'hooks.linking.target.find-default': 'policy.linking.standard',
  'hooks.linking.target.find-best': 'policy.linking.standard',
  'policy.linking.rules': 'policy.standard',
  'policy.device.profile': 'policy.standard',
  'hooks.device.profile.state': 'policy.device.profile',
  'hooks.device.profile.find-preferred': 'policy.device.profile',
  'hooks.device.profile.find-best': 'policy.device.profile',
  'policy.device.routes': 'policy.standard',
  'hooks.device.routes.state': 'policy.device.routes',
  'hooks.device.routes.find-best': 'policy.device.routes',
} as const;

export type Feature = keyof typeof POLICY | DeviceBackend['feature' | 'partOf'];
export type Features = ReadonlySet<Feature>;

const HARDWARE = BACKENDS.map(({ partOf }) => partOf);
const PARENTS = new Map<Feature, Feature | undefined>([
  ...(Object.entries(POLICY) as [Feature, Feature | undefined][]),
  ...HARDWARE.map((sort) => [sort, undefined] as const),
  ...BACKENDS.map(({ feature, partOf }) => [feature, partOf] as const),
]);
const FEATURES = [...PARENTS.keys()];

/** The families of WirePlumber's other features. */
const FOREIGN = /^(api|check|hardware|hooks|metadata|monitor|node|policy|pw|script|si|support)\./;
/** Those of them whose work is always done here. */
const BUILT_IN = new RegExp(
  [
    /^(api|check|pw|si)\.|^metadata\.(default|sm-settings|sm-objects)$/,
    /^support\.(export-core|settings|log-settings|session-services|standard-event-source)$/,
    /^hooks\..*\.(select|apply|create-session-item|prepare-link|link)$|^hooks\.(linking|default-nodes)\.rescan$/,
  ]
    .map(({ source }) => source)
    .join('|'),
);

/** WirePlumber's stock profiles. What a profile does not disable is on. */
const STOCK_PROFILES = new Map<string, { inherits?: readonly string[]; disables?: readonly Feature[] }>([
  ['base', {}],
  ['main', { inherits: ['base'] }],
  ['main-systemwide', { inherits: ['main', 'mixin.systemwide-session'] }],
  ['main-embedded', { inherits: ['main', 'mixin.systemwide-session', 'mixin.stateless'] }],
  ['video-only', { inherits: ['main'], disables: ['hardware.audio'] }],
  ['policy', { inherits: ['base'], disables: HARDWARE }],
  ['mixin.systemwide-session', {}],
  ['mixin.stateless', { disables: FEATURES.filter((feature) => feature.endsWith('.state')) }],
]);

export function profileNames(profiles: readonly JsonEntry[]): string[] {
  return [...STOCK_PROFILES.keys(), ...profiles.map(({ key }) => key)];
}

/** The features that a profile leaves on. `profiles` are the members of `wireplumber.profiles`. */
export function readFeatures(profiles: readonly JsonEntry[], profile: string, report: Report): Features {
  const known = profileNames(profiles);
  if (!known.includes(profile)) throw new SystemError('EINVAL', unknown('profile', profile, known));
  const disabled = new Set<Feature>();
  const visited = new Set<string>();
  const visit = (name: string): void => {
    if (visited.has(name)) return;
    visited.add(name);
    const stock = STOCK_PROFILES.get(name);
    const own = profiles.find(({ key }) => key === name)?.value;
    const inherits = jsonMember(own, 'inherits');
    stock?.inherits?.forEach(visit);
    for (const { text, position } of inherits?.kind === 'array'
      ? inherits.items
      : inherits
        ? [inherits]
        : []) {
      if (known.includes(text)) visit(text);
      else report('error', position, unknown('profile', text, known));
    }
    stock?.disables?.forEach((feature) => disabled.add(feature));
    if (own && own.kind !== 'object')
      report('error', own.position, `the profile "${name}" must be an object`);
    for (const entry of own?.kind === 'object' ? own.entries : []) {
      if (entry.key !== 'inherits') applyEntry(entry, disabled, report);
    }
  };
  visit(profile);
  const isOn = (feature: Feature | undefined): boolean =>
    feature === undefined || (!disabled.has(feature) && isOn(PARENTS.get(feature)));
  return new Set(FEATURES.filter(isOn));
}

function applyEntry({ key, value, position }: JsonEntry, disabled: Set<Feature>, report: Report): void {
  const feature = FEATURES.find((name) => name === key);
  if (!['required', 'optional', 'disabled'].includes(value.text)) {
    report('error', value.position, `"${key}" must be required, optional or disabled, not ${value.text}`);
  } else if (feature) {
    disabled[value.text === 'disabled' ? 'add' : 'delete'](feature);
  } else if (FOREIGN.test(key) && nearest(key, FEATURES, 2) === undefined) {
    const isBuiltIn = BUILT_IN.test(key);
    if (isBuiltIn && value.text === 'disabled')
      report('warning', position, `the feature "${key}" cannot be disabled`);
    if (!isBuiltIn && value.text === 'required')
      report('warning', position, `pipeloom has no feature "${key}", so this has no effect`);
  } else {
    report('warning', position, unknown('feature', key, FEATURES));
  }
}
