// The down-mix gains are those of ITU-R BS.775: centre and surround go to the front at −3 dB.
import { expect, test } from '@jest/globals';
import { dictOf, parsePositions } from '@pipeloom/spa';
import { channelMatrix } from '../../src/channels/matrix.js';
import { mixOptionsOf } from '../../src/channels/options.js';

const STEREO = 'FL FR';
const FIVE_ONE = 'FL FR FC LFE RL RR';
const SEVEN_ONE = 'FL FR FC LFE RL RR SL SR';
/** −3 dB and −9 dB. */
const [H, L] = [0.70711, 0.35355];

type Case = [
  name: string,
  from: string,
  to: string,
  options: Record<string, string | number | boolean>,
  rows: number[][],
];

const over = (divisor: number, rows: number[][]) => rows.map((row) => row.map((gain) => gain / divisor));
const silent = (count: number) => Array.from({ length: count }, () => [0, 0]);
const identity = (rows: number, columns = rows) =>
  Array.from({ length: rows }, (_, row) =>
    Array.from({ length: columns }, (_, column) => Number(row === column)),
  );

// prettier-ignore
const CASES: Case[] = [
  ['the same layout', FIVE_ONE, FIVE_ONE, { normalize: true }, identity(6)],
  ['another order', 'FL FR FC', 'FC FL FR', {}, [[0, 0, 1], [1, 0, 0], [0, 1, 0]]],
  ['mono to stereo', 'MONO', STEREO, {}, [[1], [1]]],
  ['stereo to mono', STEREO, 'MONO', {}, [[0.5, 0.5]]],
  ['a lone centre to stereo', 'FC', STEREO, {}, [[H], [H]]],
  ['stereo to a lone centre', STEREO, 'FC', {}, [[H, H]]],
  ['5.1 to mono', FIVE_ONE, 'MONO', {}, over(6, [[1, 1, 1, 1, 1, 1]])],
  ['5.1 to mono without LFE', FIVE_ONE, 'MONO', { 'mix-lfe': false }, over(5, [[1, 1, 1, 0, 1, 1]])],
  ['5.1 to stereo', FIVE_ONE, STEREO, {}, [[1, 0, H, L, H, 0], [0, 1, H, L, 0, H]]],
  ['5.1 to stereo without LFE', FIVE_ONE, STEREO, { 'mix-lfe': false }, [[1, 0, H, 0, H, 0], [0, 1, H, 0, 0, H]]],
  ['5.1 to stereo, normalized', FIVE_ONE, STEREO, { normalize: true },
    over(2.76777, [[1, 0, H, L, H, 0], [0, 1, H, L, 0, H]])],
  ['7.1 to stereo', SEVEN_ONE, STEREO, {}, [[1, 0, H, L, H, 0, H, 0], [0, 1, H, L, 0, H, 0, H]]],
  ['7.1 to 5.1', SEVEN_ONE, FIVE_ONE, {}, [...identity(4, 8), [0, 0, 0, 0, 1, 0, H, 0], [0, 0, 0, 0, 0, 1, 0, H]]],
  ['5.1 with sides to 5.1 with rears', 'FL FR FC LFE SL SR', FIVE_ONE, {}, identity(6)],
  ['LFE goes to a centre where there is one', 'FL FR LFE', 'FL FR FC', {}, [[1, 0, 0], [0, 1, 0], [0, 0, 0.5]]],
  ['mono to 5.1', 'MONO', FIVE_ONE, {}, [[1], [1], [0], [0], [0], [0]]],
  ['stereo to 5.1', STEREO, FIVE_ONE, {}, [...identity(2), ...silent(4)]],
  ['normalizing never makes louder', 'FC', STEREO, { normalize: true }, [[H], [H]]],
  ['stereo to 7.1, simple', STEREO, SEVEN_ONE, { 'upmix-method': 'simple' },
    [...identity(2), ...silent(2), [H, 0], [0, H], [H, 0], [0, H]]],
  ['stereo to 5.1 with centre and LFE', STEREO, FIVE_ONE, { 'fc-cutoff': 12000, 'lfe-cutoff': 150 },
    [...identity(2), [H, H], [0.5, 0.5], ...silent(2)]],
  ['upmix = false overrules the rest', STEREO, FIVE_ONE,
    { upmix: false, 'upmix-method': 'simple', 'fc-cutoff': 12000, 'lfe-cutoff': 150 }, [...identity(2), ...silent(4)]],
  ['5.1 to 7.1', FIVE_ONE, SEVEN_ONE, {}, identity(8, 6)],
  ['5.1 to 7.1, simple', FIVE_ONE, SEVEN_ONE, { 'upmix-method': 'simple' }, [...identity(6), ...identity(6).slice(4)]],
  ['disabled', 'FR FL FC', STEREO, { disable: true }, identity(2, 3)],
  ['unpositioned channels pair in order', 'UNK UNK UNK', STEREO, {}, identity(2, 3)],
  ['one unpositioned channel goes to all', 'UNK', 'FL FR FC', {}, [[1], [1], [1]]],
  ['stereo to aux', STEREO, 'AUX0 AUX1 AUX2 AUX3', {}, identity(4, 2)],
  ['aux to mono', 'AUX0 AUX1 AUX2 AUX3', 'MONO', {}, [[0.25, 0.25, 0.25, 0.25]]],
  ['aux in another order', 'AUX1 AUX0', 'AUX0 AUX1', {}, [[0, 1], [1, 0]]],
  ['aux beside speakers is left out', 'FL FR AUX0', STEREO, {}, identity(2, 3)],
];

test.each(CASES)('%s', (_, from, to, options, rows) => {
  const props = dictOf(
    Object.fromEntries(Object.entries(options).map(([key, value]) => [`channelmix.${key}`, value])),
  );
  expect(channelMatrix(parsePositions(from), parsePositions(to), mixOptionsOf(props))).toEqual(
    rows.map((row) => row.map((gain) => expect.closeTo(gain, 4))),
  );
});
