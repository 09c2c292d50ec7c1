import { expect, test } from '@jest/globals';
import { fuzzRuns } from '@pipeloom/testkit';
import fc from 'fast-check';
import { parseEld } from '../../src/alsa/card/eld.js';
import { eldOf } from '../mock-card/eld.js';

test.each([
  [eldOf({ name: 'Acme 27' }), { name: 'Acme 27', codecs: ['PCM'] }],
  [
    eldOf({ name: 'TV\n   ', codecs: ['EAC3', 'MP3', 'AC3', 'TrueHD'] }),
    { name: 'TV', codecs: ['PCM', 'AC3', 'MPEG', 'EAC3', 'TrueHD'] },
  ],
  [eldOf({ name: '\x1b[2Jé' }), { name: '?[2J??', codecs: ['PCM'] }],
  [eldOf({ name: '' }), { name: undefined, codecs: ['PCM'] }],
  [eldOf({ name: 'Cut', codecs: ['AC3'] }).slice(0, 27), { name: 'Cut', codecs: [] }],
  [eldOf({ name: 'Cut' }).slice(0, 21), undefined],
  [eldOf({ name: 'Sixteen letters!', codecs: ['DTS'] }).with(4, 17), undefined],
  [[], undefined],
])('an ELD gives what it has whole (%#)', (bytes, screen) => {
  expect(parseEld(bytes)).toEqual(screen);
});

test('any bytes give a short printable name, or none', () => {
  const property = fc.property(fc.array(fc.nat(255), { maxLength: 100, size: 'max' }), (bytes) => {
    expect(parseEld(bytes)?.name ?? 'none').toMatch(/^[ -~]{1,16}$/);
  });
  fc.assert(property, fuzzRuns(500));
});
