// What pw-cli holds between commands: its connections, and the things that it has made.
import { type Global, GraphView } from '@pipeloom/client';
import { connect } from '../cli/connect.js';
import { orNull, printLines } from '../cli/text.js';
import { followAll } from '../describe/follow-all.js';
import { matcher, parseId } from '../describe/match.js';

export type Variable =
  | { readonly kind: 'remote'; readonly view: GraphView }
  | { readonly kind: 'module'; readonly close: () => unknown }
  | { readonly kind: 'proxy' };

export interface Command {
  readonly alias: string;
  /** `<word>` is needed and `[<word>]` is optional. The last one takes the rest of the line. */
  readonly operands: string;
  readonly summary: string;
  readonly run: (session: Session, ...words: string[]) => Promise<void> | void;
}

export class Session {
  readonly interactive: boolean;
  /** Whether a one-shot command goes on to print changes. */
  readonly monitoring: boolean;
  /** By the numbers that commands print and take. */
  readonly variables: Map<number, Variable> = new Map();
  /** Resolves on `quit`. Rejects when a daemon goes away. */
  readonly ended: Promise<void>;
  current: GraphView | undefined;
  #end: (error?: Error) => void = () => undefined;

  constructor(interactive: boolean, monitoring: boolean) {
    this.interactive = interactive;
    this.monitoring = monitoring;
    this.ended = new Promise(
      (resolve, reject) => (this.#end = (error) => (error ? reject(error) : resolve())),
    );
  }

  get view(): GraphView {
    if (!this.current) throw new Error('there is no connection');
    return this.current;
  }

  /** The number of the current connection. */
  get remoteId(): number {
    return this.remotes().find(([, view]) => view === this.current)?.[0] ?? 0;
  }

  remotes(): [id: number, view: GraphView][] {
    return [...this.variables].flatMap(([id, variable]) =>
      variable.kind === 'remote' ? [[id, variable.view]] : [],
    );
  }

  quit(): void {
    this.current = undefined;
    this.#end();
  }

  /** Says something that only a person at the prompt needs. */
  tell(line: string): void {
    if (this.interactive) printLines([line]);
  }

  keep(variable: Variable, detail: string | number): number {
    let id = 0;
    while (this.variables.has(id)) id++;
    this.variables.set(id, variable);
    this.tell(`${id} = @${variable.kind}:${detail}`);
    return id;
  }

  async connect(remote: string | undefined): Promise<GraphView> {
    const core = await connect({ remote });
    const view = await GraphView.open(core, followAll([]));
    core.on('lost', (error) => this.#end(error));
    const name = orNull(core.info?.name);
    this.tell(`remote ${this.keep({ kind: 'remote', view }, name)} is named '${name}'`);
    return (this.current = view);
  }

  /** The objects in the order of their ids. */
  objects(): Global[] {
    return this.view.all().sort((a, b) => a.id - b.id);
  }

  /** The object with an id, or else the first that fits a pattern. */
  find(word: string): Global {
    const id = parseId(word);
    const object = id === undefined ? this.objects().find(matcher(word)) : this.view.get(id);
    if (!object) throw new Error(`no object goes by '${word}' (see list-objects)`);
    return object;
  }
}
