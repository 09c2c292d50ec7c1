import type { TagReader, TagWriter } from '@pipeloom/pulse-protocol';
import type { Client } from '../clients/client.js';
import type { Catalog } from '../graph/catalog.js';
import type { Graph } from '../graph/graph.js';
import type { Server } from '../server.js';

export interface Request {
  readonly server: Server;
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
  readonly graph: Graph;
}

export type Handler<R extends Request = Request> = (request: R) => void | Promise<void>;
