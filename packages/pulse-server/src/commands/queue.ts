import { logger } from '@pipeloom/context';
import {
  Command,
  COMMAND_NAMES,
  type CommandName,
  errorNumberOf,
  TagReader,
  TagWriter,
} from '@pipeloom/pulse-protocol';
import { codeOf, messageOf, SystemError } from '@pipeloom/sys-native';
import type { Client } from '../clients/client.js';
import type { GraphRequest, Handler, Request } from '../clients/request.js';
import { Limits } from '../limits.js';
import type { Catalog } from '../remote/catalog.js';

const log = logger('pulse.command');
const wire = logger('conn.pulse');

/**
 * Each includes those before it. `trust` shuts out restricted clients. Commands that such a client may use on
 * its own streams need only a `name`, and check the owner themselves.
 */
type Needs = 'nothing' | 'auth' | 'name' | 'trust';

export type CommandEntry = { readonly needs: Needs } & (
  | /** At once, in step with the audio around it, and also while the daemon is away. */
    { readonly when: 'now'; readonly run: Handler }
    /** One after the other, so that each sees what the client's earlier ones did. */
  | { readonly when: 'in-turn'; readonly run: Handler<GraphRequest> }
  /** The same, but later commands do not wait for it. */
  | { readonly when: 'after-earlier'; readonly run: Handler<GraphRequest> }
);

export type CommandTable = Readonly<Partial<Record<CommandName, CommandEntry>>>;

/** Runs one client's commands, each when its entry in the table says, and sends exactly one answer to each. */
export class CommandQueue {
  readonly #client: Client;
  readonly #commands: CommandTable;
  readonly #currentCatalog: () => Promise<Catalog>;
  #turn: Promise<void> = Promise.resolve();
  #waiting = 0;
  #waitingBytes = 0;

  /** @param currentCatalog Resolves once the catalog shows all that has happened so far. */
  constructor(client: Client, commands: CommandTable, currentCatalog: () => Promise<Catalog>) {
    this.#client = client;
    this.#commands = commands;
    this.#currentCatalog = currentCatalog;
  }

  /** Throws, which ends the connection, only where not even an error could be sent back. */
  receive(body: Buffer): void {
    const args = new TagReader(body);
    const number = args.u32();
    const tag = args.u32();
    const known = COMMAND_NAMES[number];
    const name = known ?? `command ${number}`;
    const entry = known && this.#commands[known];
    const reply = new TagWriter(Command.Reply, tag);
    const request: Request = { client: this.#client, args, reply, afterReply: [] };
    if (wire.enabled('debug')) wire.debug(`${this.#client.label}: ${name} #${tag}`);

    // An error cannot follow the reply, so a throw from here on drops the client.
    const done = this.#client.guard.wrap(() => {
      this.#client.connection.send(reply);
      for (const step of request.afterReply) step();
    });
    const fail = (error: unknown): void => this.#fail(name, tag, error);
    if (!entry) fail(new SystemError(known ? 'ENOTSUP' : 'ENOTTY', 'the server does not take it'));
    else if (entry.when === 'now') void this.#run(entry, request, () => entry.run(request), done, fail);
    else if (this.#waiting >= Limits.waitingCommands || this.#waitingBytes >= Limits.waitingCommandBytes) {
      fail(new SystemError('EBUSY', `${this.#waiting} commands of ${this.#waitingBytes} bytes wait already`));
    } else {
      this.#enqueue(body.length, fail, async () => {
        const catalog = await this.#currentCatalog();
        if (this.#client.isClosed && entry.when === 'after-earlier') return;
        const start = (): void | Promise<void> => entry.run({ ...request, catalog, remote: catalog.remote });
        const running = this.#run(entry, request, start, done, fail);
        if (entry.when === 'in-turn') await running;
      });
    }
  }

  #enqueue(bytes: number, fail: (error: unknown) => void, work: () => Promise<void>): void {
    this.#waiting++;
    this.#waitingBytes += bytes;
    this.#turn = this.#turn
      .then(work)
      .catch(fail)
      .finally(() => {
        this.#waiting--;
        this.#waitingBytes -= bytes;
      });
  }

  /** A handler that does not wait is answered at once, before any event that follows from it. */
  #run(
    { needs }: CommandEntry,
    { client }: Request,
    start: () => void | Promise<void>,
    done: () => void,
    fail: (error: unknown) => void,
  ): Promise<void> | undefined {
    try {
      if (needs !== 'nothing' && client.version === 0)
        throw new SystemError('EACCES', 'Auth must come first');
      if ((needs === 'name' || needs === 'trust') && !client.ownProps) {
        throw new SystemError('EACCES', 'SetClientName must come first');
      }
      if (needs === 'trust') client.requireTrust('do that');
      const result = start();
      if (result) return result.then(done, fail);
      done();
    } catch (error) {
      fail(error);
    }
    return undefined;
  }

  #fail(name: string, tag: number, error: unknown): void {
    const client = this.#client;
    const code = codeOf(error) ?? '';
    // Programs ask for things that have just gone all the time.
    if ((code === 'ENOENT' && name !== 'LoadModule') || client.isClosed)
      log.info(`${client.label}: ${name}: ${messageOf(error)}`);
    else if (/^E[A-Z0-9]+$/.test(code)) client.warn(`${name}: ${messageOf(error)}`);
    else log.error({ err: error }, `${client.label}: ${name} hit an internal error`);
    client.connection.send(new TagWriter(Command.Error, tag).u32(errorNumberOf(error)));
  }
}
