import { createRequire } from 'node:module';

/** The native side. A negative number is an errno. */
interface Addon {
  openArena: (size: number, base?: bigint) => [ArrayBuffer, bigint] | number;
  mapShared: (address: number, size: number, fd: number, offset: number) => number;
  mapPrivate: (address: number, size: number) => number;
  unmap: (address: number, size: number) => number;
  lock: (address: number, size: number) => number;
  lockRange: (start: bigint, size: bigint) => number;
  createMemfd: (name: string, size: number) => number;
  isShrinkSealed: (fd: number) => number;
  pageSize: () => number;

  createEventfd: () => number;
  signalEventfd: (fd: number) => number;
  drainEventfd: (fd: number) => number;
  createTimer: () => number;
  setTimer: (fd: number, address: number) => number;
  storeTime: (address: number) => number;
  createEpoll: () => number;
  controlEpoll: (epoll: number, operation: number, fd: number, events: number) => number;
  waitEpoll: (epoll: number, address: number, most: number, timeout: number) => number;
  watchOnLoop: (fd: number, callback: () => void) => ((keepAlive: boolean) => void) | number;

  close: (fd: number) => number;
  duplicate: (fd: number) => number;
  makeFifo: (path: string) => number;
  tryLock: (fd: number) => number;
  setNonBlocking: (fd: number) => number;
  setRealtime: (priority: number) => number;
  raiseRealtimeLimit: () => number;
  setAffinity: (cpus: Int32Array) => number;
  setUtilisationClamp: (least: number, most: number) => number;
  flushDenormals: () => number;
  setParentDeathSignal: (signal: number) => number;
  setThreadName: (name: string) => number;
  findUser: (name: string) => number;
  findGroup: (name: string) => number;

  listenUnix: (path: string, backlog: number) => number;
  connectUnix: (path: string) => number;
  connectDatagram: (path: string) => number;
  accept: (fd: number) => number;
  socketPair: (fds: Int32Array) => number;
  peerCredentials: (fd: number, credentials: Int32Array) => number;
  peerLabel: (fd: number, label: Uint8Array) => number;
  send: (fd: number, bytes: Uint8Array, start: number, end: number, fds?: Int32Array) => number;
  receive: (fd: number, bytes: Uint8Array, start: number, end: number, fds?: Int32Array) => number;

  listenTcp: (host: string, port: number, backlog: number) => number;
  connectTcp: (host: string, port: number) => number;
  peerHost: (fd: number, host: Uint8Array) => number;
}

export const addon: Addon = createRequire(import.meta.url)('../build/addon.node') as Addon;
