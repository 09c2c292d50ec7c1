// The line to the test outside. ../machine.ts answers.
import { createInterface } from 'node:readline';

let lines;

/** Undefined at the end of the input. */
export async function nextLine() {
  lines ??= createInterface(process.stdin)[Symbol.asyncIterator]();
  return (await lines.next()).value;
}

export function monitor(command) {
  console.log(`MONITOR ${command}`);
}

/** The peak of all that has left the USB cards since the last call, up to half a second from now. */
export async function listen() {
  console.log('LISTEN');
  const answer = await nextLine();
  if (Number.isNaN(Number(answer))) throw new Error(answer);
  return Number(answer);
}
