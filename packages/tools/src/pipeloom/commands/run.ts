import { type ChildProcess, spawn } from 'node:child_process';
import { constants } from 'node:os';
import { setLogName } from '@pipeloom/context';
import { privateSite, withServer } from '@pipeloom/supervisor';
import { codeOf, describeResult, resultOf } from '@pipeloom/sys-native';
import { reportError } from '../../cli/run-tool.js';
import { GroupWitness } from '../group-witness.js';

const PASSED_ON = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR1', 'SIGUSR2'] as const;
/** The exit codes that shells use. */
const [CANNOT_RUN, NOT_FOUND, BY_SIGNAL] = [126, 127, 128];

/** Runs a command beside a private server, and resolves with the command's exit code. */
export async function run(program: string, args: readonly string[]): Promise<number> {
  setLogName('pipeloom');
  let command: ChildProcess | undefined;
  const witness = new GroupWitness();
  const cancelled = new Promise<number>((resolve) => {
    for (const signal of PASSED_ON) {
      process.on(signal, () => {
        if (command) void witness.alsoGot(signal).then((delivered) => delivered || command?.kill(signal));
        else resolve(BY_SIGNAL + constants.signals[signal]);
      });
    }
  });

  const site = privateSite(process.env, true);
  return withServer(site, cancelled, (failed) => {
    // The command goes on without its server, and fails in its own way.
    failed.catch((error: unknown) => reportError('pipeloom', error));
    command = spawn(program, args, { stdio: 'inherit', env: { ...process.env, ...site.clientVariables } });
    return exitCode(command, program);
  });
}

function exitCode(command: ChildProcess, program: string): Promise<number> {
  return new Promise((resolve) => {
    command.on('exit', (code, signal) =>
      resolve(signal ? BY_SIGNAL + constants.signals[signal] : (code ?? 0)),
    );
    command.on('error', (error) => {
      // Once it runs, an error is about a signal that could not be sent.
      if (command.pid !== undefined) return;
      const missing = codeOf(error) === 'ENOENT';
      reportError(
        'pipeloom',
        `cannot run ${program}: ${missing ? 'no such command' : describeResult(resultOf(error))}`,
      );
      resolve(missing ? NOT_FOUND : CANNOT_RUN);
    });
  });
}
