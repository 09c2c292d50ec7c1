// The data thread. It sleeps in epoll and never returns to Node's event loop.
import { createRequire } from 'node:module';
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { Poll } from '@pipeloom/sys-native';
import type { Batch, Report, ThreadSetup } from './commands.js';
import { Renderer } from './renderer.js';
import { ThreadPriority } from './thread-priority.js';
import { MONOTONIC_TIME } from './time-source.js';
import { tuneThread } from './tune-thread.js';

if (!parentPort) throw new Error('this module runs only as the data thread');
const port = parentPort;
const { scratch, cycleFd, commandFd, quitFd, settings } = workerData as ThreadSetup;
// Without an event loop, it cannot wait for an `import`.
const loader = createRequire(import.meta.url);
const priority = new ThreadPriority();
const renderer = new Renderer({ scratch, cycleFd, time: MONOTONIC_TIME, loader, report });
const flags = { commands: true, quit: false };

function report(message: Report): void {
  port.postMessage(message);
}

function applyWaitingBatches(): void {
  flags.commands = false;
  for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port))
    renderer.apply(next.message as Batch);
}

for (const text of tuneThread(settings, priority)) report({ kind: 'refusal', text });
renderer.loop.add(commandFd, Poll.In | Poll.Edge, () => (flags.commands = true));
renderer.loop.add(quitFd, Poll.In, () => (flags.quit = true));
while (!flags.quit) {
  if (flags.commands) applyWaitingBatches();
  priority.setFreewheeling(renderer.freewheels);
  renderer.pass(-1);
}
