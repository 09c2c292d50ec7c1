import { expect, test } from '@jest/globals';
import { Encoding } from '@pipeloom/pulse-protocol';
import { type AudioFormat, type DictInit, dictOf } from '@pipeloom/spa';
import { chooseStreamFormat, type FormatWish } from '../../src/streams/stream-format.js';

const device: AudioFormat = { format: 'F32P', rate: 48000, positions: ['FL', 'FR'] };
const asked: AudioFormat = { format: 'S16LE', rate: 44100, positions: ['MONO'] };
const usual: AudioFormat = { ...device, format: 'F32LE' };
const free = { format: false, rate: false, channels: false };
const fixed = { format: true, rate: true, channels: true };
const spec = { format: asked.format, rate: asked.rate, channels: 1 };

const choose = (wish: Partial<FormatWish>, props: DictInit = {}) =>
  chooseStreamFormat(
    { spec, positions: asked.positions, formats: [], fix: free, ...wish },
    device,
    dictOf(props),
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

test('offers without PCM are refused', () => {
  expect(() => choose({ formats: [compressed] })).toThrow('passthrough is not supported');
});
