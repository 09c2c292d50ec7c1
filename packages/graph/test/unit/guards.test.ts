// Whatever one node throws, on either thread, that node alone ends.
import { afterEach, beforeEach, expect, jest, test } from '@jest/globals';
import { logger } from '@pipeloom/context';
import { dictOf } from '@pipeloom/spa';
import { closeFd, createEventfd, Poll, signalEventfd } from '@pipeloom/sys-native';
import { Direction } from '../../src/media-node.js';
import { LocalNode } from '../../src/node/local-node.js';
import { definePlugin } from '../../src/plugin.js';
import type { ProcessorHost } from '../../src/render/processor.js';
import { AudioRing } from '../../src/ring/audio-ring.js';
import { RingNode } from '../../src/ring/ring-node.js';
import { dataThread } from '../../src/thread/data-thread.js';
import { timerOptionsOf } from '../../src/timer/options.js';
import { TimerClock } from '../../src/timer/timer-clock.js';
import { settle, wait } from './offline.js';
import { probe, range, send, sink, source } from './probes.js';
import { Rig } from './rig.js';

const errors = jest.spyOn(logger('pw.node'), 'error').mockImplementation(() => {});
const warnings = jest.spyOn(logger('pw.node'), 'warn').mockImplementation(() => {});
const NAME = { 'node.name': 'faulty' };
const boom = (): never => {
  throw new Error('boom');
};
let rig: Rig;
let out: ReturnType<typeof sink>;
let fd: number;

function openNeighbours(driver?: LocalNode<string, string>): void {
  rig = new Rig({ quantum: 4, driver });
  out = rig.add(sink());
  rig.link(rig.add(source()), out);
}

function expectEnded(node: { isBroken: boolean }, cause = 'boom'): void {
  expect(rig.errors.map(([each, message]) => [each === node, message])).toEqual([[true, cause]]);
  expect(errors.mock.calls).toEqual([[`node "faulty" has ended: ${cause}`]]);
  expect(node.isBroken).toBe(true);
}

beforeEach(() => {
  fd = createEventfd();
  jest.clearAllMocks();
});
afterEach(async () => {
  await rig.close();
  closeFd(fd);
});

test.each(['create', 'setState', 'process', 'receive', 'handler'])('a throw in %s', async (place) => {
  openNeighbours();
  const calls: string[] = [];
  const at = (name: string) => () => {
    calls.push(name);
    if (name === place || name === 'close') boom();
  };
  const faulty = probe({ outputs: 1, props: NAME }, (host) => {
    // It is never read, so it would fire in each pass if it stayed in the loop.
    host.loop.add(fd, Poll.In, at('handler'));
    at('create')();
    const process = () => {
      send(host, 0, place === 'process' ? [9, 9, 9, 9] : []);
      at('process')();
    };
    return { process, setState: at('setState'), receive: at('receive'), close: at('close') };
  });
  rig.link(rig.add(faulty), out);
  await rig.cycle();
  faulty.post('hello');
  signalEventfd(fd);
  await rig.cycle(3);
  faulty.post('again');
  await rig.cycle();
  expectEnded(faulty);
  expect(() => rig.command(faulty, 'Start')).toThrow('boom');
  await rig.remove(faulty);

  expect(out.take()).toEqual(range(1, 20));
  expect(calls.slice(calls.indexOf(place) + 1)).toEqual(place === 'create' ? [] : ['close']);
  expect(rig.late).toEqual([]);
});

test('a throw in close is logged, and the node lets go of its descriptors all the same', async () => {
  openNeighbours();
  const [close, handler] = [jest.fn(boom), jest.fn()];
  const faulty = probe({ props: NAME }, (host) => {
    host.loop.add(fd, Poll.In, handler);
    return { process() {}, close };
  });
  rig.order(rig.add(faulty), out);
  await rig.cycle();
  await rig.remove(faulty);
  signalEventfd(fd);
  await rig.cycle();
  expect([out.take(), close.mock.calls.length, handler.mock.calls]).toEqual([range(1, 8), 1, []]);
  expect(errors.mock.calls).toEqual([['node "faulty" has ended: boom']]);
});

test.each<[string, () => LocalNode<string, string>, string]>([
  [
    'a plugin that is missing',
    () => {
      const processor = definePlugin<undefined, string, string>(new URL('file:///absent.js')).with(undefined);
      return new LocalNode({ props: dictOf(NAME), processor, maxInputPorts: 0, maxOutputPorts: 0 });
    },
    'there is no plugin at /absent.js',
  ],
  [
    'a throw of something that has no text',
    () =>
      probe({ props: NAME }, () => ({
        process() {
          throw Object.create(null);
        },
      })),
    'a value that has no text',
  ],
  [
    'a descriptor that cannot be watched',
    () => probe({ props: NAME }, (host) => (host.loop.add(-1, Poll.In, boom), { process() {} })),
    'cannot watch descriptor -1: bad file descriptor',
  ],
])('%s', async (_name, make, cause) => {
  openNeighbours();
  const faulty = rig.add(make());
  rig.order(faulty, out);
  await rig.cycle(2);
  expectEnded(faulty, cause);
  expect(out.take()).toEqual(range(1, 8));
});

test.each(['before its followers', 'after its followers', 'at the end of a cycle', 'in its clock'])(
  'a driver that throws %s stops driving, and its followers lose no sample',
  async (place) => {
    const calls: string[] = [];
    let armed = false;
    const at = (name: RegExp) => () => void (armed && name.test(place) && boom());
    const driver = probe({ props: { ...NAME, 'node.driver': true } }, (host) => {
      const time: ProcessorHost['time'] = {
        ...host.time,
        setTimer(timer, when) {
          calls.push('setTimer');
          at(/clock/)();
          host.time.setTimer(timer, when);
        },
      };
      const clock = new TimerClock(Object.create(host, { time: { value: time } }), timerOptionsOf(new Map()));
      host.driver.onComplete = at(/end/);
      const close = () => {
        calls.push('close');
        clock.close();
      };
      return {
        leads: /before/.test(place),
        process: at(/followers/),
        setState: (state) => clock.setState(state),
        close,
      };
    });
    openNeighbours(driver);
    await rig.cycle(2);
    armed = true;
    await wait(100_000_000);
    expectEnded(driver);
    expect(driver.info.props.get('node.driver')).toBe('false');
    expect(calls.slice(calls.indexOf('close'))).toEqual(['close']);

    rig.replaceDriver();
    await rig.cycle(2);
    expect(out.take()).toEqual(range(1, /clock/.test(place) ? 16 : 20));
  },
);

test('a throw in a listener for messages ends both halves of its node, and others get theirs', async () => {
  openNeighbours();
  const close = jest.fn();
  const chatty = (props?: typeof NAME) =>
    rig.add(probe({ props }, (host) => ({ process: () => host.post('hello'), close })));
  const heard: string[] = [];
  const [before, faulty, after] = [chatty(), chatty(NAME), chatty()];
  for (const node of [before, after]) node.hooks.on('message', (message) => heard.push(message));
  faulty.hooks.on('message', boom);
  await rig.cycle(3);
  expectEnded(faulty);
  expect([heard.length, close.mock.calls.length, out.take()]).toEqual([6, 1, range(1, 12)]);
});

test('a throw in a listener for cycles starves no other stream', async () => {
  openNeighbours();
  const [faulty, sound] = [NAME, {}].map((name) => {
    const ring = new AudioRing(4, 256);
    const format = { format: 'F32LE', rate: 48000, positions: ['MONO'] } as const;
    const props = dictOf(name, { 'adapter.auto-port-config': '{ mode = dsp }' });
    const node = rig.add(new RingNode({ direction: Direction.Input, format, ring, props }));
    ring.close();
    rig.link(rig.add(source()), node);
    return node;
  });
  const heard: number[] = [];
  faulty.ringEvents.on('process', boom);
  sound.ringEvents.on('process', () => {
    const samples = new Float32Array(4);
    sound.ring.read(new Uint8Array(samples.buffer));
    heard.push(...samples);
  });
  await rig.cycle(3);
  expectEnded(faulty);
  expect(heard).toEqual(range(1, 12));
});

test('an owner that throws when it hears of a failure is logged too', async () => {
  openNeighbours();
  rig.add(probe({ props: NAME }, () => ({ process: boom }))).on('error', boom);
  await rig.cycle(2);
  expect(errors.mock.calls[1]).toEqual(['the owner of node "faulty" cannot take its failure: boom']);
  expect(out.take()).toEqual(range(1, 8));
});

test('a resource that cannot be closed keeps no other open', async () => {
  openNeighbours();
  const close = jest.fn();
  dataThread.release({ close: boom }, { close });
  await settle();
  expect(close).toHaveBeenCalledTimes(1);
  expect(warnings.mock.calls).toEqual([['cannot free what a node has used: boom']]);
});
