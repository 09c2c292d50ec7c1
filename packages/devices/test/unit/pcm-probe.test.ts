// The probing of a card without UCM, on PCMs that the mock card cannot be: half duplex, and narrower at a high rate.
import { beforeEach, expect, jest, test } from '@jest/globals';
import type { Mixer, PcmShape } from '@pipeloom/alsa-native';
import { type DictInit, dictOf } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { CardAccess } from '../../src/alsa/layout/layout.js';

const attempts: string[] = [];
const reasons: string[] = [];
let open = 0;

class Pcm {
  constructor(name: string, captures: boolean) {
    attempts.push(`${name} ${captures}`);
    if (!/^((front|surround40):0|hw:0,0)$/.test(name)) throw new SystemError('ENOENT', `no ${name}`);
    if (open > 0) throw new SystemError('EBUSY', `${name} is busy`);
    open++;
  }
  supports = ({ channels = 2, rate }: PcmShape) => channels <= (rate === 192_000 ? 2 : 4);
  device = () => 0;
  close = () => open--;
}
jest.unstable_mockModule('@pipeloom/alsa-native', () => ({ Pcm }));
const { acpLayout } = await import('../../src/alsa/acp/acp-layout.js');
const { proAudioOf } = await import('../../src/alsa/card/raw-pcms.js');

function layoutOf(props: DictInit = {}, mixer: () => Partial<Mixer> = () => ({ elements: () => [] })) {
  const control = { identity: { driver: 'ENS1371' }, pcms: [], elements: [] };
  const explain = (reason: string) => reasons.push(reason);
  return acpLayout({ number: 0, props: dictOf(props), control, mixer, explain } as unknown as CardAccess);
}
const profilesOf = (props?: DictInit) => layoutOf(props)?.profiles.map(({ name }) => name);
const failing = (code: string) => () => {
  throw new SystemError(code, 'cannot open the mixer');
};

beforeEach(() => {
  attempts.length = reasons.length = 0;
  // The machine's own files must not count.
  for (const name of ['PIPELOOM_DEVICE_ROOT', 'XDG_CONFIG_HOME', 'ACP_PATHS_DIR', 'ACP_PROFILES_DIR'])
    process.env[name] = '/dev/null';
});

test('a half-duplex card has no duplex profile, is not taken for busy, and is left closed', () => {
  expect(profilesOf()).toEqual([
    'output:analog-stereo',
    'output:analog-surround-40',
    'input:analog-stereo',
    'input:analog-surround-40',
  ]);
  expect(open).toBe(0);
});

test('a PCM that the card lacks is tried once, and so is a pair of PCMs', () => {
  layoutOf();
  expect(attempts.filter((attempt) => attempt === 'hdmi:0 false')).toHaveLength(1);
  expect(attempts.slice(attempts.indexOf('hdmi:0,10 false') + 1)).toEqual(['front:0 false', 'front:0 true']);
});

test('channels are counted at api.acp.probe-rate', () => {
  expect(profilesOf({ 'api.acp.probe-rate': 192_000 })).toEqual([
    'output:analog-stereo',
    'input:analog-stereo',
  ]);
});

test.each([
  [undefined, 4],
  [192_000, 2],
])('with api.acp.probe-rate %s, pro-audio has %i channels', (rate, channels) => {
  const card = {
    number: 0,
    props: dictOf({ 'api.acp.probe-rate': rate }),
    control: { pcms: [{ device: 0 }] },
  };
  expect(proAudioOf(card as unknown as CardAccess).profile.mappings[0]?.positions).toHaveLength(channels);
});

test('a mixer that alsa-lib refuses costs only its controls, and one that fails has the card tried again', () => {
  expect(layoutOf({}, failing('EINVAL'))?.ports.map(({ name }) => name)).toEqual([
    'analog-input',
    'analog-output',
  ]);
  expect(reasons).toContain('cannot open the mixer; the mixer is left alone, and software does the volume');
  expect(() => layoutOf({}, failing('EIO'))).toThrow('cannot open the mixer');
});
