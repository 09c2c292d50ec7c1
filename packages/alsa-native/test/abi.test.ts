import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { CardControl, Pcm, pcmCalls } from '@pipeloom/alsa-native';
import { Mapping } from '@pipeloom/sys-native';
import { PROJECT_ROOT, referencePath, Sandbox, shell } from '@pipeloom/testkit';

const box = new Sandbox();
afterAll(() => box.close());

test("each function and constant that the addon declares is as in alsa-lib's headers", async () => {
  const source = box.write(
    'abi.cc',
    `#include <alsa/asoundlib.h>
    #include <alsa/use-case.h>
    #include <type_traits>
    #include "${join(PROJECT_ROOT, 'packages/alsa-native/native/library.h')}"
    #define SAME(result, name, ...) static_assert(std::is_same_v<decltype(&snd_##name), decltype(snd::name)>, #name);
    ALSA_FUNCTIONS(SAME)
    ALSA_UCM_FUNCTIONS(SAME)
    #define EQUAL(name, value) static_assert(SND_##name == value, #name);
    ALSA_CONSTANTS(EQUAL)`,
  );
  const { code, stderr } = await box.attempt(shell('c++ -std=c++17 -fsyntax-only -I"$1" "$2"'), [
    referencePath('usr/include'),
    source,
  ]);
  expect([code, stderr]).toEqual([0, '']);
});

test('a PCM and a card that do not exist give errors that name them', () => {
  expect(() => new Pcm('no-such-pcm', false)).toThrow(/cannot open the PCM no-such-pcm: .*Unknown PCM/);
  expect(() => new CardControl('no-such-card')).toThrow('cannot open the card no-such-card');
});

test("alsa-lib's null PCM is configured, written and closed", () => {
  const pcm = new Pcm('null', false);
  const samples = Mapping.allocate(4096);
  expect([pcm.supports({ format: 'S16_LE' }), pcm.supports({ format: 'nonsense' })]).toEqual([true, false]);
  expect(
    pcm.configure({ format: 'S16_LE', channels: 2, rate: 48000 }, 4, { period: 256, buffer: 1024 }),
  ).toMatchObject({ period: 256, buffer: 1024 });
  expect(pcmCalls().transfer(pcm.handle, samples.address, 100)).toBe(100);
  expect(() => pcm.descriptor()).toThrow('must be a hw PCM');
  pcm.close();
  samples.close();
  expect(() => pcmCalls().avail(pcm.handle)).toThrow('closed');
});
