import { expect, test } from '@jest/globals';
import { Encoding } from '@pipeloom/pulse-protocol';
import { type AudioFormat, type Codec, type DictInit, dictOf, encodedFormat } from '@pipeloom/spa';
import { chooseStreamFormat, type FormatWish } from '../../src/streams/stream-format.js';

const device: AudioFormat = { format: 'F32P', rate: 48000, positions: ['FL', 'FR'] };
const asked: AudioFormat = { format: 'S16LE', rate: 44100, positions: ['MONO'] };
const usual: AudioFormat = { ...device, format: 'F32LE' };
const free = { format: false, rate: false, channels: false };
const fixed = { format: true, rate: true, channels: true };
const spec = { format: asked.format, rate: asked.rate, channels: 1 };

const choose = (wish: Partial<FormatWish>, props: DictInit = {}, taken: Codec[] = []) =>
  chooseStreamFormat(
    { spec, positions: asked.positions, formats: [], fix: free, ...wish },
    device,
    dictOf(props),
    ({ codec }) => (taken.includes(codec) ? undefined : `no ${codec}`),
  );
const pcm = (props: DictInit) => ({ encoding: Encoding.Pcm, props: dictOf(props) });
const compressed = { encoding: Encoding.Pcm + 1, props: dictOf() };

test("each FIX flag takes its own part of the device's format", () => {
  expect(choose({})).toEqual(asked);
  expect(choose({ fix: fixed })).toEqual(usual);
  expect(choose({ fix: { ...free, format: true } })).toEqual({ ...asked, format: 'F32LE' });
  expect(choose({ fix: { ...free, rate: true } })).toEqual({ ...asked, rate: 48000 });
  expect(choose({ fix: { ...free, channels: true } })).toEqual({ ...asked, positions: ['FL', 'FR'] });
});

test('pulse.fix.* stand in for the device, and only under their flags', () => {
  const props = { 'pulse.fix.format': 'S32', 'pulse.fix.rate': 8000, 'pulse.fix.position': '[ FL FR LFE ]' };
  expect(choose({ fix: fixed }, props)).toEqual({
    format: 'S32LE',
    rate: 8000,
    positions: ['FL', 'FR', 'LFE'],
  });
  expect(choose({}, props)).toEqual(asked);
});

test.each(['', '0', 'nonsense'])('pulse.fix.* = "%s" make the flags count for nothing', (value) => {
  const props = { 'pulse.fix.format': value, 'pulse.fix.rate': value, 'pulse.fix.position': value };
  expect(choose({ fix: fixed }, props)).toEqual(asked);
});

test.each<[DictInit, Partial<AudioFormat>]>([
  [{}, {}],
  [
    { 'format.sample_format': '"s16le"', 'format.rate': 8000 },
    { format: 'S16LE', rate: 8000 },
  ],
  [{ 'format.rate': '[ 44100, 48000 ]' }, { rate: 48000 }],
  [{ 'format.rate': '[ 22050, 44100 ]' }, { rate: 22050 }],
  [{ 'format.rate': '{ "min": 8000, "max": 32000 }' }, { rate: 32000 }],
  [{ 'format.channels': 1 }, { positions: ['MONO'] }],
  [{ 'format.channel_map': '"front-right,front-left,lfe"' }, { positions: ['FR', 'FL', 'LFE'] }],
])('the first PCM offer counts, and the device fills what it leaves open: %j', (offer, result) => {
  expect(choose({ formats: [compressed, pcm(offer), pcm({ 'format.rate': 1 })] })).toEqual({
    ...usual,
    ...result,
  });
});

test.each<Partial<FormatWish>>([
  { spec: { ...spec, rate: 0 } },
  { spec: { ...spec, rate: 2 ** 31 } },
  { spec: { ...spec, channels: 2 } },
  { spec: { ...spec, format: undefined } },
  { formats: [pcm({ 'format.channels': 1e9 })] },
  { formats: [pcm({ 'format.channels': -1 })] },
  { formats: [pcm({ 'format.rate': '[ ]' })] },
  { formats: [pcm({ 'format.rate': '{ }' })] },
  { formats: [pcm({ 'format.channels': 1, 'format.channel_map': '"front-left,front-right"' })] },
])('a format that is not valid is refused: %#', (wish) => {
  expect(() => choose(wish)).toThrow(expect.objectContaining({ code: 'EINVAL' }));
});

const at = (encoding: number, rate: number | string) => ({
  encoding,
  props: dictOf({ 'format.rate': rate }),
});
const [ac3, eac3, dts, trueHd] = [at(2, 44100), at(3, 48000), at(5, '[ 44100, 48000 ]'), at(7, 192000)];

test('the first offer that the sink takes counts', () => {
  const formats = [ac3, eac3, dts, trueHd, pcm({})];
  expect(choose({ formats, fix: fixed }, {}, ['DTS', 'AC3'])).toEqual(encodedFormat('AC3', 44100));
  expect(choose({ formats }, {}, ['EAC3'])).toMatchObject({ codec: 'EAC3', rate: 192000 });
  expect(choose({ formats }, {}, ['DTS'])).toMatchObject({ codec: 'DTS', rate: 48000 });
  expect(choose({ formats }, {}, ['TrueHD']).positions).toHaveLength(8);
  expect(choose({ formats })).toEqual(usual);
  expect(choose({ formats: [pcm({}), ac3] }, {}, ['AC3'])).toEqual(usual);
});

test('offers without PCM are refused unless the sink takes one', () => {
  const refusal = (message: string) =>
    expect.objectContaining({ code: 'ENOTSUP', message: expect.stringContaining(message) });
  expect(() => choose({ formats: [ac3] }, {}, ['DTS'])).toThrow(refusal('no AC3'));
  for (const offer of [compressed, at(2, 0), at(2, 1e9), at(2, '"fast"'), at(0, 48000), at(200, 48000)])
    expect(() => choose({ formats: [offer] }, {}, ['AC3'])).toThrow(refusal('neither PCM nor'));
});

test('frames with the passthrough flag are never played as PCM', () => {
  const stereo = { spec: { ...spec, channels: 2 }, positions: device.positions, passthrough: true };
  expect(choose(stereo, {}, ['DTS'])).toEqual(encodedFormat('DTS', 44100));
  expect(() => choose(stereo)).toThrow('no AC3');
  expect(() => choose({ passthrough: true }, {}, ['AC3'])).toThrow(
    expect.objectContaining({ code: 'ENOTSUP' }),
  );
});
