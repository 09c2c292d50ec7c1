// The data thread. It sleeps in epoll and never returns to Node's event loop.
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { messageOf, Poll, setRealtimePriority, setThreadName } from '@pipeloom/sys-native';
import type { Batch, Report, ThreadSetup } from './commands.js';
import { RenderNode } from './render-node.js';
import { Scheduler } from './scheduler.js';

if (!parentPort) throw new Error('this module runs only as the data thread');
const port = parentPort;
const setup = workerData as ThreadSetup;
const scheduler = new Scheduler(setup.scratch, setup.cycleFd);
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
        new RenderNode(command, scheduler, (news) => report({ kind: 'node', handle, report: news })),
      );
    } else {
      nodes.get(handle)?.apply(command);
      if (command.op === 'destroy') nodes.delete(handle);
    }
  }
  // Signals still queued name descriptors that the control thread closes once it has the confirmation.
  scheduler.flush();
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

scheduler.loop.add(setup.commandFd, Poll.In | Poll.Edge, () => (flags.commands = true));
scheduler.loop.add(setup.quitFd, Poll.In, () => (flags.quit = true));
while (!flags.quit) {
  if (flags.commands) applyWaitingBatches();
  scheduler.loop.dispatch(-1);
  scheduler.flush();
}
