// The choice of quantum and rate, and the settings that bound it.
import { afterEach, describe, expect, test } from '@jest/globals';
import { ActivationRecord, Clock, ClockFlag, Position, TransportCommand } from '@pipeloom/graph';
import { dictOf, parseFraction } from '@pipeloom/spa';
import { chooseQuantum } from '../../src/clock/choose-quantum.js';
import { chooseRate } from '../../src/clock/choose-rate.js';
import { Settings } from '../../src/clock/settings.js';
import { CLOCK } from '../../src/memory/activation.js';
import { cleanUp, logged, paceOf, Rig } from './rig.js';

afterEach(cleanUp);

const TWO_RATES = { 'default.clock.allowed-rates': '[ 44100 48000 ]' };
const EXACT = { 'clock.power-of-two-quantum': false };

// A wish is "latency" or "latency max-latency".
test.each([
  ['no wish gives the default', [''], 48000, {}, 1024],
  ['the shortest latency wins', ['512/48000', '', '128/48000'], 48000, {}, 128],
  ['a wish may be longer than the default', ['2048/48000', ''], 48000, {}, 2048],
  ['latencies are times, not frames', ['300/96000', '200/48000'], 48000, EXACT, 150],
  ['it is rounded down to a power of two', ['1023/48000'], 48000, {}, 512],
  ['or to a whole frame', ['1000/44100'], 48000, EXACT, 1088],
  ['min-quantum holds', ['1/48000'], 48000, {}, 32],
  ['a latency of 0 asks for the least', ['0/48000'], 48000, {}, 32],
  ['max-quantum holds', ['9999999999/1'], 48000, {}, 2048],
  ['max-latency lowers the default', ['- 256/48000'], 48000, {}, 256],
  ["max-latency lowers another node's wish", ['2048/48000', '- 512/48000'], 48000, {}, 512],
  ['max-latency beats min-quantum', ['- 16/48000'], 48000, {}, 16],
  ['the floor beats max-latency', ['- 0/48000'], 48000, { 'default.clock.quantum-floor': 8 }, 8],
  ['the default keeps its duration at another rate', [''], 96000, {}, 2048],
  ['so does min-quantum', ['1/48000'], 192000, {}, 128],
  ['the limit counts frames at any rate', ['1/1'], 384000, {}, 8192],
  ['the settings count frames at their own rate', [''], 44100, { 'default.clock.rate': 44100 }, 1024],
  ['a configured default', [''], 48000, { 'default.clock.quantum': 480, ...EXACT }, 480],
  ['a configured minimum', ['64/48000'], 48000, { 'default.clock.min-quantum': 256 }, 256],
  ['a configured maximum', [''], 48000, { 'default.clock.max-quantum': 128 }, 128],
  ['a configured limit', ['1/1'], 48000, { 'default.clock.quantum-limit': 512 }, 512],
])('quantum: %s', (_name, written, rate, context, quantum) => {
  const wishes = written.map((wish) => {
    const [latency, maxLatency] = wish.split(' ').map(parseFraction);
    return { latency, maxLatency };
  });
  expect(chooseQuantum(wishes, rate, new Settings(dictOf(context)))).toBe(quantum);
});

test.each([
  ['its own, where that is allowed', 44100, [48000, 44100, 88200], 44100],
  ['the only one', 44100, [48000], 48000],
  ['a multiple before a nearer one', 44100, [48000, 88200], 88200],
  ['but no far multiple', 44100, [48000, 176400], 48000],
  ['a low rate stays at or below the usual one', 22050, [48000, 88200], 48000],
  ['the nearest, where all are far above', 8000, [192000, 96000], 96000],
  ['up before down', 88200, [44100, 48000, 96000], 96000],
  ['down to a divisor', 176400, [44100, 48000], 44100],
  ['but not to one that loses the treble', 88200, [22050, 48000], 48000],
  ['the highest, where all lose it', 48000, [8000, 22050, 16000], 22050],
  ['the usual one, where none is allowed', 44100, [], 48000],
])('rate: %s', (_name, wanted, allowed, rate) => {
  expect(chooseRate(wanted, Object.freeze(allowed), 48000)).toBe(rate);
});

describe('a running group', () => {
  test('follows its members as they come, change and go', async () => {
    const rig = new Rig();
    const sink = rig.sink('sink');
    rig.play(sink, { 'node.latency': '512/48000' });
    const guest = rig.play(sink, { 'node.latency': '64/48000' });
    await rig.settle();
    expect(paceOf(sink)).toBe('64/48000');
    guest.impl.change({ 'node.latency': '1024/48000', 'node.max-latency': '256/48000' });
    await rig.settle();
    expect(paceOf(sink)).toBe('256/48000');
    guest.destroy();
    await rig.settle();
    expect(paceOf(sink)).toBe('512/48000');
    expect(sink.impl.commands).toEqual(['Start']);
  });

  test('takes the highest rate that is asked for, but only from rest', async () => {
    const rig = new Rig({ ...TWO_RATES, ...EXACT });
    const sink = rig.sink('sink');
    const first = rig.play(sink, { 'node.rate': '1/44100' });
    const low = rig.play(sink, { 'node.rate': '1/8000' });
    await rig.settle();
    expect(paceOf(sink)).toBe('940/44100');
    const second = rig.play(sink, { 'node.rate': '1/48000' });
    await rig.settle();
    expect(paceOf(sink)).toBe('940/44100');
    for (const stream of [first, low, second]) stream.destroy();
    await rig.settle();
    rig.play(sink);
    await rig.settle();
    expect(paceOf(sink)).toBe('1024/48000');
    expect(sink.impl.commands).toEqual(['Start', 'Pause', 'Suspend', 'Start']);
  });

  test('gives a locking node its wish, keeps that, and still yields to force', async () => {
    const rig = new Rig();
    const sink = rig.sink('sink');
    const locker = rig.play(sink, { 'node.latency': '256/48000', 'node.lock-quantum': true });
    await rig.settle();
    rig.play(sink, { 'node.latency': '64/48000' });
    await rig.settle();
    expect(paceOf(sink)).toBe('256/48000');
    await rig.set('clock.force-quantum', '100');
    expect(paceOf(sink)).toBe('100/48000');
    await rig.set('clock.force-quantum', '0');
    expect(paceOf(sink)).toBe('64/48000');
    locker.destroy();
  });

  test.each([
    [true, '1024/48000'],
    [false, '512/44100'],
  ])('with an idle card whose node.lock-rate is %s, the next stream runs at %s', async (locks, pace) => {
    const rig = new Rig(TWO_RATES);
    const sink = rig.sink('sink', { 'node.lock-rate': locks, 'node.pause-on-idle': false });
    const first = rig.play(sink);
    await rig.settle();
    first.destroy();
    await rig.settle();
    rig.play(sink, { 'node.rate': '1/44100' });
    await rig.settle();
    expect(paceOf(sink)).toBe(pace);
  });

  test('obeys the node that forced last, and the metadata before any', async () => {
    const rig = new Rig();
    const sink = rig.sink('sink');
    const first = rig.play(sink, { 'node.force-quantum': 100 });
    rig.play(sink, { 'node.force-quantum': 4000 });
    await rig.settle();
    expect(paceOf(sink)).toBe('4000/48000');
    first.impl.change({ 'node.force-quantum': 1_000_000 });
    await rig.settle();
    expect(paceOf(sink)).toBe('8192/48000');
    await rig.set('clock.force-quantum', '300');
    expect(paceOf(sink)).toBe('300/48000');
  });

  test.each([
    [{ 'node.force-rate': 96000 }, '2048/96000'],
    [{ 'node.force-rate': 0, 'node.rate': '1/96000' }, '2048/96000'],
    [{ 'node.force-rate': 0, 'node.rate': '256/96000' }, '2048/96000'],
    [{ 'node.force-rate': 0 }, '1024/48000'],
    [{ 'node.force-rate': -1, 'node.rate': '1/96000' }, '1024/48000'],
    [{ 'node.force-rate': 1 }, '16/1000'],
  ])('with %j runs at %s, and goes back when that node leaves', async (props, pace) => {
    const rig = new Rig();
    const sink = rig.sink('sink');
    const stream = rig.play(sink);
    await rig.settle();
    const forcing = rig.play(sink, props);
    await rig.settle();
    expect(paceOf(sink)).toBe(pace);
    forcing.destroy();
    await rig.settle();
    expect([paceOf(sink), stream.runner.phase]).toEqual(['1024/48000', 'started']);
  });

  test("passes on a node's transport command, and its wish for a lazy clock", async () => {
    const rig = new Rig();
    const sink = rig.sink('sink', { 'node.supports-lazy': 1 });
    const stream = rig.play(sink, { 'node.supports-request': 1, 'node.transport': true });
    await rig.settle();
    const record = sink.activation.snapshot();
    expect(record.readUInt32LE(ActivationRecord.command)).toBe(TransportCommand.Start);
    expect(record.readUInt32LE(CLOCK + Clock.flags) & ClockFlag.Lazy).toBe(ClockFlag.Lazy);
    expect(stream.props.has('node.transport')).toBe(false);
  });
});

describe('settings', () => {
  test.each([
    [{ 'default.clock.quantum': 4096 }, { quantum: 2048 }, 'default.clock.quantum = 4096 is too high'],
    [{ 'default.clock.min-quantum': 4096 }, { minQuantum: 2048 }, 'min-quantum = 4096 is too high'],
    [{ 'default.clock.rate': 48 }, { rate: 1000 }, 'default.clock.rate = 48 is too low'],
    [
      { 'default.clock.allowed-rates': '[ 44100 ]' },
      { allowedRates: [48000] },
      "lacks the clock's rate, 48000",
    ],
    [
      { 'cpu.vm.name': 'qemu', 'vm.overrides': '{ core.name = x }' },
      {},
      'core.name has no effect in vm.overrides',
    ],
  ])('%j cannot be met, and the log says so', (context, clock, message) => {
    const lines = logged('pw.settings');
    expect(new Settings(dictOf(context)).clock).toMatchObject(clock);
    expect(lines).toEqual([expect.stringContaining(message)]);
  });

  test.each([
    [{ 'default.clock.max-quantum': 128, 'default.clock.quantum': 1024 }, { quantum: 128 }],
    [{ 'default.clock.allowed-rates': '[ ]' }, { allowedRates: [48000] }],
    [{ 'vm.overrides': '{ default.clock.min-quantum = 512 }' }, { minQuantum: 32 }],
    [{ 'vm.overrides': '{ default.clock.min-quantum = 512 }', 'cpu.vm.name': 'qemu' }, { minQuantum: 512 }],
  ])('%j gives %j quietly', (context, clock) => {
    const lines = logged('pw.settings');
    expect(new Settings(dictOf(context)).clock).toMatchObject(clock);
    expect(lines).toEqual([]);
  });

  test.each([
    ['settings.check-quantum', 'clock.force-quantum', 'forceQuantum', 256, 4096],
    ['settings.check-rate', 'clock.force-rate', 'forceRate', 44100, 96000],
  ] as const)('%s refuses a value aloud, and the earlier one stays', (check, key, field, good, bad) => {
    const lines = logged('pw.settings');
    const results = [true, false].map((checks) => {
      const settings = new Settings(dictOf(TWO_RATES, { [check]: checks }));
      for (const value of [good, bad]) settings.set(key, String(value));
      return settings.clock[field];
    });
    expect(results).toEqual([good, bad]);
    expect(lines).toEqual([expect.stringContaining(`${key} = ${bad} has no effect: ${check}`)]);
  });

  test.each([
    [null, 0],
    ['', 0],
    ['0', 0],
    ['-5', 1],
    ['many', 1],
  ])('the metadata value %j brings back the configured one', (text, warnings) => {
    const lines = logged('pw.settings');
    const settings = new Settings(dictOf({ 'default.clock.quantum': 512 }));
    settings.set('clock.quantum', '64');
    expect(settings.clock.quantum).toBe(64);
    settings.set('clock.quantum', text);
    expect([settings.clock.quantum, lines.length]).toEqual([512, warnings]);
  });

  test('a clock.rate that is not allowed is said to wait for clock.allowed-rates', async () => {
    const lines = logged('pw.settings');
    const rig = new Rig();
    await rig.set('clock.rate', '44100');
    expect(lines).toEqual([expect.stringContaining('unless clock.allowed-rates')]);
    await rig.set('clock.allowed-rates', '[ 44100, 48000 ]');
    const sink = rig.sink('sink');
    rig.play(sink);
    await rig.settle();
    expect(paceOf(sink)).toBe('1024/44100');
  });

  test('default.video.* reach the position that followers read', () => {
    const rig = new Rig({
      'default.video.width': 1920,
      'default.video.height': 1080,
      'default.video.rate.num': 30000,
      'default.video.rate.denom': 1001,
    });
    const record = rig.sink('sink').activation.snapshot();
    const word = (index: number) =>
      record.readUInt32LE(ActivationRecord.position + Position.video + 4 * index);
    expect([2, 3, 4, 5].map(word)).toEqual([1920, 1080, 30000, 1001]);
  });
});
