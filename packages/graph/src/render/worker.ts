// The data thread. It sleeps in epoll and never returns to Node's event loop.
import { createRequire } from 'node:module';
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { messageOf, Poll, setRealtimePriority, setThreadName } from '@pipeloom/sys-native';
import type { Batch, Report, ThreadSetup } from './commands.js';
import { type PluginLoader, RenderNode } from './render-node.js';
import { Waker } from './waker.js';

if (!parentPort) throw new Error('this module runs only as the data thread');
const port = parentPort;
const setup = workerData as ThreadSetup;
const waker = new Waker(setup.scratch, setup.cycleFd);
// This thread never returns to its event loop, so it cannot wait for an `import`.
const loader: PluginLoader = createRequire(import.meta.url);
const nodes = new Map<number, RenderNode>();
const flags = { commands: true, quit: false };

function report(message: Report): void {
  port.postMessage(message);
}

function apply({ serial, commands }: Batch): void {
  for (const [handle, command] of commands) {
    if (command.op === 'create') {
      nodes.set(
        handle,
        new RenderNode(command, waker, loader, (news) => report({ kind: 'node', handle, report: news })),
      );
    } else {
      nodes.get(handle)?.apply(command);
      if (command.op === 'destroy') nodes.delete(handle);
    }
  }
  // Signals still queued name descriptors that the control thread closes once it has the confirmation.
  waker.flush();
  report({ kind: 'applied', serial });
}

function applyWaitingBatches(): void {
  flags.commands = false;
  for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port))
    apply(next.message as Batch);
}

setThreadName('data-loop');
try {
  if (setup.priority > 0) setRealtimePriority(setup.priority);
} catch (error) {
  report({ kind: 'priority', refusal: messageOf(error) });
}

waker.loop.add(setup.commandFd, Poll.In | Poll.Edge, () => (flags.commands = true));
waker.loop.add(setup.quitFd, Poll.In, () => (flags.quit = true));
while (!flags.quit) {
  if (flags.commands) applyWaitingBatches();
  waker.loop.dispatch(-1);
  waker.flush();
}
