// One machine that the kernel shows as two cards, which Debian's UCM files join.
import { afterAll, expect, test } from '@jest/globals';
import { until } from '@pipeloom/testkit';
import { AMD_MICROPHONE, MockCard, REALTEK_LAPTOP, useSystemData } from '../mock-card/index.js';
import { UcmDesk } from './ucm-desk.js';

const desk = new UcmDesk();
afterAll(() => desk.close());

test("an AMD laptop records its built-in microphone, which is another card, as one of the codec's", async () => {
  useSystemData(desk, true);
  const microphone = await MockCard.plugInto(desk, AMD_MICROPHONE, 1);
  const codec = await desk.start(REALTEK_LAPTOP);
  const source = await desk.nameOf('.HiFi__Mic1__source');
  await until('the default source', async () => (await desk.pactl('get-default-source')) === source);
  const recording = await desk.record('@DEFAULT_SOURCE@');
  await until('the microphone to be heard', () => microphone.loudest('internalMic') > -Infinity);
  await recording.child.stop();
  expect(codec.levels('mic')).toEqual([]);
  expect((await desk.list('cards')).map((card) => card.active_profile)).toContain('off');
});
