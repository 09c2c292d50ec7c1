import { fstatSync, readdirSync, writeSync } from 'node:fs';
import { afterEach, expect, test } from '@jest/globals';
import { closeFd, createMemfd, send, socketPair, type SystemError } from '@pipeloom/sys-native';
import { fuzzRuns } from '@pipeloom/testkit';
import fc from 'fast-check';
import { ClientNode, Connection, Core, decodeMessage, Limits, type Message } from '../../src/index.js';

const opened: Connection[] = [];
const closeAll = (): void => opened.splice(0).forEach((connection) => connection.close());
afterEach(closeAll);
const openFds = (): number => readdirSync('/proc/self/fd').length;

/** A connection that gathers `read` of each message until it ends. */
function gather<T>(socket: number, read: (message: Message) => T, generation?: () => number) {
  const items: T[] = [];
  let closed!: (error: SystemError) => void;
  const ended = new Promise<SystemError>((resolve) => (closed = resolve));
  const connection = new Connection(socket, { message: (m) => items.push(read(m)), closed, generation });
  opened.push(connection);
  return { connection, items, ended };
}

const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);
const SYNC = words(0, 0x02000028, 0, 0, 32, 14, 4, 4, 7, 0, 4, 4, 9, 0);

test('reads a message that arrives byte by byte', async () => {
  const [near, far] = socketPair();
  const { items, ended } = gather(near, (message) => decodeMessage(Core.methods, message));
  for (const byte of SYNC) {
    writeSync(far, Buffer.of(byte));
    await new Promise(setImmediate);
  }
  closeFd(far);
  expect((await ended).code).toBe('EPIPE');
  expect(items).toMatchObject([{ name: 'sync', args: { id: 7, seq: 9 } }]);
});

test('carries nested arguments and the generation', async () => {
  const [near, far] = socketPair();
  const sender = gather(
    near,
    () => 0,
    () => 12,
  ).connection;
  const receiver = gather(far, (message) => decodeMessage(ClientNode.methods, message).args);
  const props = new Map([['node.name', 'é']]);
  const info = {
    maxInputPorts: 0xffffffff,
    maxOutputPorts: 0,
    changeMask: 7,
    flags: 1,
    props,
    params: [{ id: 3, flags: 2 }],
  };
  const sent = [info, null].map((value) => ({ changeMask: 2, params: [], info: value }));
  for (const args of sent) sender.send(5, ClientNode.methods.update, args);
  sender.close();
  await receiver.ended;
  expect(receiver.items).toEqual(sent);
  expect(receiver.connection.peerGeneration).toBe(12);
});

test('gives each message its own descriptor and leaks none', async () => {
  gather(socketPair()[0], () => 0);
  const before = openFds();
  const [near, far] = socketPair();
  const sender = gather(near, () => 0).connection;
  const receiver = gather(far, (message) => {
    const decoded = decodeMessage(Core.events, message);
    return decoded.name === 'addMem' ? fstatSync(decoded.args.fd).size : -1;
  });
  const sizes = Array.from({ length: 100 }, (_, index) => index + 1);
  for (const size of sizes) {
    const fd = createMemfd('test', size);
    sender.send(0, Core.events.addMem, { id: size, type: 2, fd, flags: 3 });
    closeFd(fd);
  }
  sender.close();
  await receiver.ended;
  expect(receiver.items).toEqual(sizes);
  expect(openFds()).toBe(before);
});

test('closes the descriptors of a message that is cut short', async () => {
  const before = openFds();
  const [near, far] = socketPair();
  const { ended } = gather(near, () => 0);
  send(far, SYNC, 0, 20, [0, 1, 2]);
  closeFd(far);
  await ended;
  expect(openFds()).toBe(before);
});

test('refuses a message over the limit at its header', async () => {
  const [near, far] = socketPair();
  const { ended } = gather(near, () => 0);
  writeSync(far, words(0, Limits.messageBytes + 8, 0, 0));
  expect((await ended).code).toBe('EMSGSIZE');
  closeFd(far);
});

test('gives up on a peer that never reads', async () => {
  const [near, far] = socketPair();
  const { connection, ended } = gather(near, () => 0);
  const message = 'x'.repeat(2 ** 20);
  while (connection.isOpen) connection.send(0, Core.events.error, { id: 0, seq: 0, res: 0, message });
  expect((await ended).code).toBe('ENOBUFS');
  closeFd(far);
});

test('any damage to a stream ends in an error that has a code', async () => {
  const damage = fc.array(fc.tuple(fc.nat(2 * SYNC.length - 1), fc.nat(255)), { maxLength: 6 });
  const property = fc.asyncProperty(damage, async (changes) => {
    const bytes = Buffer.concat([SYNC, SYNC]);
    for (const [index, value] of changes) bytes[index] = value;
    const [near, far] = socketPair();
    const { ended } = gather(near, (message) => decodeMessage(Core.methods, message));
    writeSync(far, bytes);
    closeFd(far);
    expect(['EPIPE', 'EPROTO', 'EINVAL', 'ENOSYS', 'EMSGSIZE']).toContain((await ended).code);
  });
  await fc.assert(property.afterEach(closeAll), fuzzRuns(500));
});
