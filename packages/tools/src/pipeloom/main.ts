// Each command loads only its own code. A server lives long and must start fast, so where there are no flags to
// parse, it is spared yargs too.
import { isServiceName, runNamedService } from '@pipeloom/supervisor';
import type { Invocation } from './arguments.js';

export async function main(args: string[]): Promise<number> {
  const call = withoutFlags(args) ?? (await import('./arguments.js')).parseArguments(args);
  switch (call.command) {
    case 'up':
      return (await import('./commands/up.js')).up();
    case 'run':
      return (await import('./commands/run.js')).run(call.program, call.args);
    case 'check':
      return (await import('./commands/check.js')).check(call.quiet);
    case 'report':
      return (await import('./commands/report.js')).report(call.file);
    case 'why':
    case 'state': {
      const { clearState, explainStream, listState } = await import('@pipeloom/session-manager');
      const text =
        call.command === 'why'
          ? explainStream(call.stream)
          : call.clear
            ? clearState(call.part, call.word)
            : listState();
      process.stdout.write(`${await text}\n`);
      return 0;
    }
    case 'service':
      return runNamedService(call.name, call.config);
  }
}

function withoutFlags([command = '', ...rest]: string[]): Invocation | undefined {
  const [separator, program, ...args] = rest;
  if (command === 'run' && separator === '--' && program !== undefined) return { command, program, args };
  if (rest.length > 0) return undefined;
  if (command === 'up') return { command };
  return isServiceName(command) ? { command: 'service', name: command } : undefined;
}
