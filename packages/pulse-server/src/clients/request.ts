import type { TagReader, TagWriter } from '@pipeloom/pulse-protocol';
import type { Catalog } from '../remote/catalog.js';
import type { Remote } from '../remote/remote.js';
import type { Client } from './client.js';

export interface Request {
  readonly client: Client;
  readonly args: TagReader;
  /** Is sent when the handler is done. If the handler throws, the error is sent in its place. */
  readonly reply: TagWriter;
  /** What must happen right after the reply, before any other packet. */
  readonly afterReply: (() => void)[];
}

/** A request with a view of the graph that shows all that happened before it. */
export interface GraphRequest extends Request {
  readonly catalog: Catalog;
  readonly remote: Remote;
}

export type Handler<R extends Request = Request> = (request: R) => void | Promise<void>;
