import { logger } from '@pipeloom/context';
import type { Decision } from './choose.js';
import type { Device } from './slots.js';

const log = logger('s-device');

/** Logs the decisions about one device, and keeps the latest on each matter. */
export class Reasons {
  readonly #device: Device;
  readonly #lines = new Map<string, string>();

  constructor(device: Device) {
    this.#device = device;
  }

  /** Oldest first. */
  get lines(): string[] {
    return [...this.#lines.values()];
  }

  note(matter: string, choice: string, { step, reason }: Decision<unknown>, more = ''): void {
    this.say(matter, `step ${step} chose ${choice}: ${reason}${more}`);
  }

  say(matter: string, line: string): void {
    if (this.#lines.get(matter) !== line) log.info(`${this.#device.props.get('device.name') ?? ''}: ${line}`);
    this.#lines.delete(matter);
    this.#lines.set(matter, line);
  }
}
