import type { Global, GraphView } from '@pipeloom/client';
import { endOf, type Link, type Port, portNames, type Side, sideOf } from './ports.js';

export interface ListOptions {
  readonly ports: Readonly<Record<Side, boolean>>;
  readonly links: boolean;
  readonly ids: boolean;
  readonly verbose: boolean;
  readonly patterns: Readonly<Record<Side, RegExp | undefined>>;
}

/** The lines of `pw-link -o`, `-i` and `-l`. */
export class Lister {
  readonly #view: GraphView;
  readonly #options: ListOptions;
  /** With `-l` alone, a port is listed only as the heading of its links. */
  readonly #linksOnly: boolean;

  constructor(view: GraphView, options: ListOptions) {
    this.#view = view;
    this.#options = options;
    this.#linksOnly = options.links && !options.ports.out && !options.ports.in;
  }

  all(): string[] {
    const ports = this.#view
      .all('Node')
      .flatMap(({ id }) =>
        (['out', 'in'] as const).flatMap((side) =>
          this.#view.portsOf(id).filter((port) => sideOf(port) === side),
        ),
      );
    return ports
      .filter((port) => this.#isListed(port))
      .flatMap((port) => {
        const links = this.#options.links ? this.#peerLines(port) : [];
        return this.#linksOnly && links.length === 0 ? [] : [...this.#portLines(port), ...links];
      });
  }

  /** For an object that comes or goes. */
  one(object: Global): string[] {
    if (object.kind === 'Port') return this.#isListed(object) ? this.#portLines(object) : [];
    if (object.kind !== 'Link' || !this.#options.links) return [];
    const [from, to] = [endOf(this.#view, object, 'out'), endOf(this.#view, object, 'in')];
    if (!from || !to || !this.#matches(from, 'out') || !this.#matches(to, 'in')) return [];
    return [`${this.#id(object)}${this.#name(from)} -> ${this.#name(to)}`];
  }

  #isListed(port: Port): boolean {
    const side = sideOf(port);
    return (
      (side === 'out' || side === 'in') &&
      (this.#linksOnly || this.#options.ports[side]) &&
      this.#matches(port, side)
    );
  }

  #matches(port: Port, side: Side): boolean {
    return this.#options.patterns[side]?.test(this.#name(port)) ?? true;
  }

  #name(port: Port): string {
    return portNames(this.#view, port)[0];
  }

  #id({ id }: Port | Link): string {
    return this.#options.ids ? `${String(id).padStart(4)} ` : '';
  }

  #portLines(port: Port): string[] {
    const [name, ...others] = portNames(this.#view, port);
    const indent = ' '.repeat(this.#options.ids ? 7 : 2);
    return [this.#id(port) + name, ...(this.#options.verbose ? others.map((other) => indent + other) : [])];
  }

  #peerLines(port: Port): string[] {
    const isOutput = sideOf(port) === 'out';
    return this.#view.linksOf(port.id).flatMap((link) => {
      const peer = endOf(this.#view, link, isOutput ? 'in' : 'out');
      return peer
        ? [`${this.#id(link)}  |${isOutput ? '->' : '<-'} ${this.#id(peer)}${this.#name(peer)}`]
        : [];
    });
  }
}
