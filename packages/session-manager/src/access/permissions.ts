// What a client may do, by the kind of access that it came with and by `access.rules`.
import {
  applyRules,
  declareRules,
  nearest,
  type Report,
  type Rule,
  type Section,
  unknown,
} from '@pipeloom/context';
import { Permission } from '@pipeloom/protocol';
import { dictOf, jsonMember, type Dict } from '@pipeloom/spa';

export const ACCESS_RULES: Section<readonly Rule[]> = declareRules('access.rules', ['wireplumber.conf'], []);
/** What a rule can set to any effect, other than a mark for a later rule. */
const RULED_KEYS = ['access', 'default_permissions'];

const LETTERS = new Map([
  ['r', Permission.Read],
  ['w', Permission.Write],
  ['x', Permission.Execute],
  ['m', Permission.Metadata],
  ['l', Permission.Link],
  ['-', 0],
]);

/** Other kinds, such as `unrestricted` and `portal`, get their rights elsewhere. */
const BY_ACCESS = new Map([
  ['default', 'all'],
  ['flatpak', 'rx'],
  ['restricted', 'rx'],
]);

export interface Grant {
  readonly access: string;
  /** `Permission` bits, on every object. */
  readonly permissions: number;
}

/** Reads "all" or letters such as "rx". */
function parsePermissions(text: string): number | undefined {
  if (text === 'all') return Permission.All;
  const bits = Array.from(text, (letter) => LETTERS.get(letter));
  return bits.every((bit) => bit !== undefined) ? bits.reduce((all, bit) => all | bit, 0) : undefined;
}

/** The daemon's verdict, which a client's own properties can only tighten. */
function accessOf(props: Dict): string {
  const given = props.get('pipewire.access') ?? '';
  const claimed = props.has('pipewire.sec.flatpak') ? 'flatpak' : props.get('pipewire.client.access');
  const isOpen = given === 'unrestricted' || given === 'default';
  return isOpen && claimed !== undefined && claimed !== 'unrestricted' ? claimed : given;
}

export function grantFor(props: Dict, rules: readonly Rule[]): Grant | undefined {
  // Only a rule may set these two, never the client.
  const ruled = applyRules(rules, dictOf(props, { access: accessOf(props), default_permissions: null }));
  const access = ruled.get('access') ?? '';
  const text = ruled.get('default_permissions') ?? BY_ACCESS.get(access);
  // A slip in a rule must not leave a client with more than was meant.
  return text === undefined ? undefined : { access, permissions: parsePermissions(text) ?? 0 };
}

export function checkAccessRules(rules: readonly Rule[], report: Report): void {
  const matched = new Set(rules.flatMap(({ match }) => match.flat().map(({ key }) => key)));
  for (const { value } of rules.flatMap(({ actions }) => actions)) {
    for (const { key, position } of value.kind === 'object' ? value.entries : []) {
      if (RULED_KEYS.includes(key) || matched.has(key)) continue;
      const idle = `${key} has no effect here: an access rule sets ${RULED_KEYS.join(' or ')}`;
      report('warning', position, nearest(key, RULED_KEYS) ? unknown('key', key, RULED_KEYS) : idle);
    }
    const wanted = jsonMember(value, 'default_permissions');
    if (wanted && parsePermissions(wanted.text) === undefined) {
      report(
        'error',
        wanted.position,
        `default_permissions must be "all" or letters of "rwxml", not ${wanted.text}`,
      );
    }
  }
}
