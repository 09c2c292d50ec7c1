// The volume at a card's sockets, while a stream plays at full scale.
import { existsSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { debian, until } from '@pipeloom/testkit';
import { BUFFER_SECONDS, CardDesk, decibelsOf } from './card-desk.js';
import {
  BIG_LAPTOP,
  DESKTOP,
  now,
  SIMPLE_LAPTOP,
  SOFTVOL_ONLY,
  USB_HEADSET,
  withValues,
} from './mock-card/index.js';

/** A step of 16 bits is 0.27 dB at -60 dB. */
const SLACK = 0.15;
const SINK = '@DEFAULT_SINK@';
const [SPEAKER, HEADPHONES] = ['analog-output-speaker', 'analog-output-headphones'];

describe.each([true, false])("with the system's data files: %s", (hasData) => {
  test("a card whose only volume is softvol's plays 20 % at -41.9 dB", () =>
    CardDesk.with(SOFTVOL_ONLY, { hasData }, async (desk) => {
      await desk.pactl('set-sink-volume', SINK, '20%');
      await desk.play();
      await desk.hears('speaker', -41.9);
      expect(desk.card.loudest('speaker')).toBeCloseTo(-41.9, 1);
    }));

  test('headphones on a desktop whose line out is at 100 % get a port of their own, at -23.9 dB', () =>
    CardDesk.with(withValues(DESKTOP, { 'Line Out Front Jack': true }), { hasData }, async (desk) => {
      await desk.pactl('set-sink-volume', SINK, '100%');
      await desk.play();
      await desk.hears('lineOut', 0);
      desk.card.setPlugged('headphones', true);
      await desk.hears('headphones', -23.9);
      expect(await desk.shown()).toMatchObject([{ port: HEADPHONES, percent: 40 }]);
      expect(desk.card.loudest('headphones')).toBeCloseTo(-23.9, 1);
    }));

  test("a line out that shares the headphones' volume control never plays at their volume, and is left open", () =>
    CardDesk.with(withValues(BIG_LAPTOP, { 'Line Out Jack': true }), { hasData }, async (desk) => {
      await desk.pactl('set-sink-volume', SINK, '20%');
      await desk.play();
      await desk.hears('lineOut', decibelsOf(20));
      await desk.pactl('set-sink-port', SINK, HEADPHONES);
      await desk.pactl('set-sink-volume', SINK, '100%');
      await desk.hears('headphones', 0);
      await desk.pactl('set-sink-port', SINK, 'analog-output-lineout');
      await desk.hears('lineOut', decibelsOf(20));
      await desk.pactl('set-sink-port', SINK, HEADPHONES);
      await desk.hears('headphones', 0);
      await desk.services.get('daemon')!.stop();
      expect(desk.card.get('Line Out Playback Switch')).toEqual([1, 1]);
      expect(desk.card.loudest('lineOut')).toBeLessThan(decibelsOf(20) + SLACK);
    }));

  test('with api.alsa.soft-mixer and both ports at 10 %, no switch is louder than -60 dB', () => {
    const open = {
      'Master Playback Volume': 64,
      'Master Playback Switch': true,
      'PCM Playback Volume': 255,
      'Speaker Playback Volume': 64,
      'Headphone Playback Volume': 64,
    };
    const setup = { hasData, props: 'api.alsa.soft-mixer = true' };
    return CardDesk.with(withValues(SIMPLE_LAPTOP, open), setup, async (desk) => {
      for (const port of [HEADPHONES, SPEAKER]) {
        await desk.pactl('set-sink-port', SINK, port);
        await desk.pactl('set-sink-volume', SINK, '10%');
      }
      await desk.play();
      for (const socket of ['headphones', 'speaker', 'headphones']) {
        await desk.pactl('set-sink-port', SINK, `analog-output-${socket}`);
        await desk.hears(socket, -60);
      }
      for (const socket of ['headphones', 'speaker'])
        expect(desk.card.loudest(socket)).toBeLessThan(-60 + SLACK);
      expect(desk.card.get('Master Playback Volume')).toEqual([64]);
      const steps = desk.card
        .trace()
        .flatMap((it) => (it.kind === 'write' && /Playback Volume/.test(it.control) ? it.values : []));
      expect(steps.filter((step) => step < 64)).toEqual([]);
    });
  });

  test("a USB headset's controls, left muted, follow mute and volume", () =>
    CardDesk.with(USB_HEADSET, { hasData }, async (desk) => {
      const switches = () =>
        ['Playback', 'Capture'].flatMap((side) => desk.card.get(`Headset ${side} Switch`));
      const mute = (value: string) =>
        Promise.all([
          desk.pactl('set-sink-mute', SINK, value),
          desk.pactl('set-source-mute', '@DEFAULT_SOURCE@', value),
        ]);
      await mute('1');
      expect(switches()).toEqual([0, 0]);
      await mute('0');
      await until('both switches on', () => switches().join() === '1,1');
      await desk.pactl('set-sink-volume', SINK, '50%');
      await desk.play();
      await desk.hears('headphones', decibelsOf(50));
      expect(desk.card.decibels('Headset Playback Volume')).toEqual([-18, -18]);
    }));

  test('PCM files that become readable after the control file are tried again, with one line in the log', () =>
    CardDesk.with(USB_HEADSET, { hasData }, async (desk) => {
      const { card, services } = desk;
      card.unplug();
      await until('no card', async () => (await desk.list('cards')).length === 0);
      card.plugIn();
      card.setDenied('pcm', true);
      const daemon = services.get('daemon')!;
      await daemon.waitForOutput(/permission.*; the card is tried again/i);
      expect(await desk.list('cards')).toMatchObject([{ active_profile: 'off' }]);
      card.setDenied('pcm', false);
      await desk.sinkAt(/output/);
      await desk.play();
      await desk.hears('headphones', decibelsOf(40));
      expect(daemon.stderr.match(/the card is tried again/g)).toHaveLength(1);
    }));
});

test('a port whose volume only a dead session manager knows is silent until it is back', () =>
  CardDesk.with(SIMPLE_LAPTOP, { hasData: true }, async (desk) => {
    const { card } = desk;
    await desk.pactl('set-sink-volume', SINK, '100%');
    await desk.play();
    await desk.hears('speaker', 0);
    const { name } = await desk.sinkAt(/speaker/);
    await desk.kill('session-manager');
    await desk.pactl('set-sink-port', name, HEADPHONES);
    await desk.played(2 * BUFFER_SECONDS);
    expect([card.loudest('headphones'), card.gain('headphones')]).toEqual([-Infinity, -Infinity]);
    expect(await desk.shown()).toMatchObject([{ port: HEADPHONES, percent: 0, isMuted: true }]);
    await desk.pactl('set-sink-port', name, SPEAKER);
    await desk.hears('speaker', 0);
    await desk.pactl('set-sink-port', name, HEADPHONES);
    await desk.revive();
    await desk.hears('headphones', decibelsOf(40));
    expect(card.loudest('headphones')).toBeLessThan(decibelsOf(40) + SLACK);
  }));

test('a mute that is set while a port waits for its volume holds, also for the next daemon', () =>
  CardDesk.with(SIMPLE_LAPTOP, { hasData: true }, async (desk) => {
    const { name } = await desk.sinkAt(/speaker/);
    await desk.kill('session-manager');
    await desk.pactl('set-sink-port', name, HEADPHONES);
    await desk.pactl('set-sink-mute', name, '1');
    await desk.pactl('set-sink-port', name, SPEAKER);
    await desk.revive();
    await until('the mute to be saved', () => desk.savedLevels().get(HEADPHONES)?.mute);
    await desk.kill('daemon');
    await desk.revive();
    await desk.sinkAt(/speaker/);
    desk.card.setPlugged('headphones', true);
    await until('40 %', async () => (await desk.sinkAt(/headphones/)).percent === 40);
    expect(await desk.shown()).toMatchObject([{ port: HEADPHONES, isMuted: true }]);
  }));

test('a sink without ports starts at 40 %, keeps its volume through crashes, and tells what the mixer does', () =>
  CardDesk.with(SIMPLE_LAPTOP, { hasData: true }, async (desk) => {
    const { card } = desk;
    const setProfile = (name: string) => desk.pactl('set-card-profile', 'alsa_card.0', name);
    const reasons = async () =>
      JSON.stringify((await desk.dump()).find(({ type }) => type.endsWith(':Device'))?.info?.params?.Props);
    await desk.pactl('set-sink-volume', SINK, '100%');
    await desk.pactl('set-sink-mute', SINK, '1');
    await desk.play();
    await setProfile('pro-audio');
    await desk.services.get('daemon')!.waitForOutput(/pro-output-0 has no port.*for Speakers, Master is off/);
    for (const name of ['Master', 'Speaker']) card.set(`${name} Playback Switch`, true);
    await desk.hears('speaker', decibelsOf(40));
    expect(card.loudest('speaker')).toBeLessThan(decibelsOf(40) + SLACK);
    expect(await reasons()).toMatch(/pro-output-0 has no port[^;]*; for Headphones, Headphone is off/);

    await desk.kill('session-manager');
    await desk.pactl('set-sink-volume', 'alsa_output.0.pro-output-0', '20%');
    await desk.revive();
    await until('the volume to be saved', () => existsSync(desk.path('state/pipeloom/streams.msgpack')));
    await desk.kill('daemon');
    const since = now();
    await desk.revive();
    await until('the pulse server', () => desk.pactl('info'));
    await desk.play();
    await desk.hears('speaker', decibelsOf(20));
    expect(card.loudest('speaker', since)).toBeLessThan(decibelsOf(20) + SLACK);
  }));

test("without route policy a card plays at its mixer's own level", () => {
  const found = { 'Master Playback Volume': 14, 'Speaker Playback Volume': 64, 'PCM Playback Volume': 255 };
  const model = withValues(SIMPLE_LAPTOP, {
    ...found,
    'Master Playback Switch': true,
    'Speaker Playback Switch': true,
  });
  const config = 'wireplumber.profiles = { main = { policy.device.routes = disabled } }';
  return CardDesk.with(model, { hasData: true, config }, async (desk) => {
    await desk.play();
    await desk.hears('speaker', -50);
    expect(desk.card.loudest('speaker')).toBeCloseTo(-50, 1);
  });
});

test("a mixer that is reset in a suspend is set again, whether or not a stream plays, and is not the user's choice", () =>
  CardDesk.with(SIMPLE_LAPTOP, { hasData: true }, async (desk) => {
    await desk.pactl('set-sink-volume', SINK, '20%');
    for (let round = 0; round < 2; round++) {
      await desk.sleep();
      await desk.play();
      await desk.hears('speaker', decibelsOf(20));
    }
    expect(await desk.shown()).toMatchObject([{ percent: 20 }]);
    expect(desk.card.loudest('speaker')).toBeLessThan(decibelsOf(20) + SLACK);
    expect(desk.card.loudest('headphones')).toBe(-Infinity);
  }));

test('a mixer that refuses a write or a read leaves the port silent, says so, and is set once it works', () =>
  CardDesk.with(SIMPLE_LAPTOP, { hasData: true }, async (desk) => {
    await desk.play();
    await desk.hears('speaker', decibelsOf(40));
    desk.card.setBroken('control', true);
    await desk.attempt(debian('pactl'), ['set-sink-volume', SINK, '20%']);
    const lowered = now() + BUFFER_SECONDS;
    await desk.services.get('daemon')!.waitForOutput(/cannot set Master.*is silent, and is tried again/);
    await desk.played(2 * BUFFER_SECONDS);
    expect(desk.card.loudest('speaker', lowered)).toBe(-Infinity);
    desk.card.setBroken('control', false);
    await desk.hears('speaker', decibelsOf(20));
    expect(desk.card.loudest('speaker', lowered)).toBeLessThan(decibelsOf(20) + SLACK);

    // A USB headset can tell of a key, and then fail to say what it has set.
    const { index } = await desk.sinkAt(/speaker/);
    desk.card.setBroken('control', true);
    desk.card.set('Master Playback Volume', 10);
    await desk.hears('speaker', -Infinity);
    desk.card.setBroken('control', false);
    await desk.hears('speaker', decibelsOf(20));
    expect(await desk.shown()).toMatchObject([{ index }]);
  }));
