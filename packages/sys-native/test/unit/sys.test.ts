import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { ftruncateSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FreeList } from '../../src/free-list.js';
import * as sys from '../../src/index.js';

const readable = (fd) =>
  new Promise((resolve) => {
    const watcher = new sys.FdWatcher(fd, sys.Poll.In, (events) => {
      watcher.close();
      resolve(events);
    });
  });

test('a memfd sent over a socket maps to the same memory', async () => {
  const [left, right] = sys.socketPair();
  const memfd = sys.createMemfd('test', 10_000);
  const ours = sys.Mapping.ofFile(memfd, 5000, 4);
  ours.bytes().set([1, 2, 3, 4]);
  const bytes = new Uint8Array(8);
  expect(sys.receive(right, bytes, 0, 8)).toBe(sys.WOULD_BLOCK);

  sys.send(left, Uint8Array.of(7, 8, 9), 1, 3, [memfd]);
  await readable(right);
  const fds = [];
  expect(sys.receive(right, bytes, 0, 8, fds)).toBe(2);
  expect([...bytes.subarray(0, 2)]).toEqual([8, 9]);
  const theirs = sys.Mapping.ofFile(fds[0], 4999, 5);
  expect([...theirs.bytes()]).toEqual([0, 1, 2, 3, 4]);
  expect(sys.peerCredentials(right)).toMatchObject({ pid: process.pid, uid: process.getuid() });

  ours.close();
  theirs.close();
  [left, right, memfd, ...fds].forEach(sys.closeFd);
});

test('a memfd cannot shrink, and cannot be mapped past its end', () => {
  const memfd = sys.createMemfd('test', 4096);
  expect(sys.isShrinkSealed(memfd)).toBe(true);
  expect(() => ftruncateSync(memfd, 0)).toThrow(/EPERM/);
  expect(() => sys.Mapping.ofFile(memfd, 4000, 100)).toThrow('outside a block of 4096');
  sys.closeFd(memfd);
});

test('a timer fires at a stored time', async () => {
  const time = sys.Mapping.allocate(8);
  const before = process.hrtime.bigint();
  sys.storeTime(time.address);
  expect(sys.arena.i64[time.address >> 3]).toBeGreaterThanOrEqual(before);
  const due = (sys.arena.i64[time.address >> 3] += 2_000_000n);
  const timer = sys.createTimer();
  sys.setTimer(timer, time.address);
  await readable(timer);
  expect(process.hrtime.bigint()).toBeGreaterThanOrEqual(due);
  sys.closeFd(timer);
  time.close();
});

test('a watcher closed by another of the same batch is not called', async () => {
  const fds = [sys.createEventfd(), sys.createEventfd()];
  let calls = 0;
  await new Promise((resolve) => {
    const watchers = fds.map(
      (fd) =>
        new sys.FdWatcher(fd, sys.Poll.In, () => {
          calls++;
          watchers.forEach((watcher) => watcher.close());
          setImmediate(resolve);
        }),
    );
    fds.forEach((fd) => sys.signalEventfd(fd));
  });
  expect(calls).toBe(1);
  fds.forEach(sys.closeFd);
});

test('sockets and locks name their failures', () => {
  const folder = mkdtempSync(join(tmpdir(), 'sys-'));
  const path = join(folder, 'socket');
  expect(() => sys.connectUnix(path)).toThrow(`cannot connect to ${path}: no such file or directory`);
  const listener = sys.listenUnix(path);
  expect(() => sys.listenUnix(path)).toThrow(expect.objectContaining({ code: 'EADDRINUSE' }));
  expect(sys.accept(listener)).toBeUndefined();
  const locks = [0, 1].map(() => openSync(join(folder, 'lock'), 'w'));
  expect(locks.map(sys.tryLock)).toEqual([true, false]);
  [listener, ...locks].forEach(sys.closeFd);
  rmSync(folder, { recursive: true });
});

test('the free list never overlaps, and is whole again once all is returned', () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 20 }), fc.option(fc.nat(), { freq: 2 })));
  fc.assert(
    fc.property(steps, (sequence) => {
      const list = new FreeList(0, 100);
      const held = [];
      for (const [size, release] of sequence) {
        const start = list.take(size);
        if (start !== undefined) {
          expect(held.every(([at, length]) => at + length <= start || start + size <= at)).toBe(true);
          held.push([start, size]);
        }
        if (release !== null && held.length > 0) list.give(...held.splice(release % held.length, 1)[0]);
      }
      for (const [at, length] of held) list.give(at, length);
      expect(list.take(100)).toBe(0);
    }),
    { seed: 1 },
  );
});
