import { expect, test } from '@jest/globals';
import { UpdateMode } from '@pipeloom/pulse-protocol';
import { dictOf } from '@pipeloom/spa';
import { PropertyReview } from '../../src/clients/property-review.js';
import { acceptedProps, updatedProps } from '../../src/clients/proplist.js';
import { Limits } from '../../src/limits.js';

test('no client says what it is, and a restricted one only describes itself', () => {
  const sent = dictOf({
    'application.icon_name': 'bell',
    'media.role': 'phone',
    'target.object': 'b',
    'media.class': 'Audio/Sink',
    'object.linger': true,
    'pipewire.client.access': 'unrestricted',
    'pulse.former-index': 1,
  });
  const described = { 'application.icon-name': 'bell', 'media.role': 'Communication' };
  expect(acceptedProps(sent, false)).toEqual(dictOf(described, { 'target.object': 'b' }));
  expect(acceptedProps(sent, true)).toEqual(dictOf(described));
});

test.each([
  ['Set', { b: 2, c: 2 }],
  ['Merge', { a: 1, b: 1, c: 2 }],
  ['Replace', { a: 1, b: 2, c: 2 }],
] as const)('the update mode %s', (mode, result) => {
  expect(updatedProps(dictOf({ a: 1, b: 1 }), UpdateMode[mode], dictOf({ b: 2, c: 2 }))).toEqual(
    dictOf(result),
  );
});

test('updates cannot add up to more than the limits', () => {
  const full = new Map(Array.from({ length: Limits.properties }, (_, at) => [`key.${at}`, '']));
  expect(updatedProps(full, UpdateMode.Replace, dictOf({ 'key.0': 'x' })).size).toBe(Limits.properties);
  expect(() => updatedProps(full, UpdateMode.Merge, dictOf({ more: '' }))).toThrow('exceed the limit');
  const half = 'é'.repeat(Limits.propertyBytes / 4);
  expect(() => updatedProps(dictOf({ a: half }), UpdateMode.Merge, dictOf({ b: half }))).toThrow(
    'exceed the limit',
  );
});

test.each([false, true])('what ordinary programs send gets no message (restricted: %s)', (restricted) => {
  const sent = dictOf({
    'application.name': 'mpv',
    'application.process.machine_id': 'f00',
    'media.name': '$HOME/song.ogg',
    'media.class': 'Stream/Output/Audio',
    'window.x11.display': ':0',
    'event.id': 'bell',
    'canberra.cache-control': 'permanent',
    'device.description': 'Peak detect',
    'filter.want': 'echo-cancel',
    'module-stream-restore.id': 'sink-input-by-media-role:event',
    'phonon.streamid': '1',
    'my.mark': '1',
  });
  expect(new PropertyReview().problemsOf(sent, restricted)).toEqual([]);
});

test.each([
  ['media.class', 'Audio/Source', false, 'a Pulse client may not set it'],
  ['target.object', 'b', true, 'a restricted client may not set it'],
  ['target.objet', 'b', false, 'did you mean "target.object"'],
  ['node.latency', '256/48000', false, 'their buffer sizes decide it'],
  ['pulse.min.req', '256', false, 'must be frames over a rate'],
  ['pulse.default.format', 'S16', false, 'belongs in pulse.properties'],
])('%s = %s gets one message', (key, value, restricted, words) => {
  const review = new PropertyReview();
  expect(review.problemsOf(dictOf({ [key]: value }), restricted)).toEqual([expect.stringContaining(words)]);
  expect(review.problemsOf(dictOf({ [key]: value }), restricted)).toEqual([]);
});

test('ever new mistakes get 16 messages a minute', () => {
  const review = new PropertyReview();
  const flood = (nowMs: number) =>
    Array.from({ length: 1000 }, (_, at) =>
      review.problemsOf(dictOf({ 'pulse.min.req': nowMs + at }), false, nowMs),
    ).flat().length;
  expect([flood(0), flood(59_000), flood(60_000)]).toEqual([16, 0, 16]);
});
