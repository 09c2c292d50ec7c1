import { formatProblem, logger, type Report } from '@pipeloom/context';

const log = logger('pw.module');

/** Arguments from a command have no file to point at. */
export const logProblem: Report = (_severity, position, message) =>
  log.warn(position.file === undefined ? message : formatProblem({ position, message }));
