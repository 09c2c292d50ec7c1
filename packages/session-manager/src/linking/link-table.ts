import type { GlobalOf, GraphView, Proxy } from '@pipeloom/client';
import { Link, LinkState } from '@pipeloom/protocol';
import { dictInt, dictOf, type Dict, type DictInit } from '@pipeloom/spa';
import type { PortPair } from './match-channels.js';

/** Marks a link as the session manager's. Its value is the serial of the stream that it is for, or `rule`. */
export const OWNER_KEY = 'pipeloom.link.for';

/** A stream or the link rules. */
export interface LinkHolder {
  linkFailed(pair: PortPair, message: string): void;
}

interface OwnLink {
  readonly pair: PortPair;
  readonly proxy: Proxy<typeof Link>;
  readonly holders: Set<LinkHolder>;
}

/** A link that an earlier session manager has left. */
export interface AdoptedLink {
  readonly pair: PortPair;
  readonly props: Dict;
}

/** Serials, unlike ids, are never given out twice. */
export function pairKey({ output, input }: PortPair): string {
  return `${output.serial}>${input.serial}`;
}

/** The links that the session manager has made. They linger, so that sound goes on when it dies. */
export class LinkTable {
  readonly #view: GraphView;
  readonly #links = new Map<string, OwnLink>();
  /** The ids of links that are being destroyed, and that the view may still show. */
  readonly #leaving = new Set<number>();

  constructor(view: GraphView) {
    this.#view = view;
  }

  /** Takes over the links of an earlier session manager. `sweep` removes those that nobody has acquired. */
  async adopt(): Promise<AdoptedLink[]> {
    const adopted: AdoptedLink[] = [];
    // A link that lingers has no client.
    const lingering = this.#view.all('Link').filter(({ props }) => !props.has('client.id'));
    for (const link of lingering) {
      const pair = this.#pairOf(link);
      if (!pair) continue;
      const proxy = this.#view.bind(link);
      const stop = proxy.listen({
        info: ({ props }) => {
          stop();
          if (!props.has(OWNER_KEY)) return proxy.destroy();
          this.#track(pair, proxy);
          adopted.push({ pair, props });
        },
      });
    }
    await this.#view.core.sync();
    return adopted;
  }

  sweep(): void {
    for (const link of this.#links.values()) if (link.holders.size === 0) this.#destroy(link);
  }

  /** Whether the ports are linked, or about to be, by anyone. */
  isLinked(pair: PortPair): boolean {
    const joins = (link: GlobalOf<'Link'>): boolean =>
      dictInt(link.props, 'link.input.port') === pair.input.id && !this.#leaving.has(link.id);
    return this.#links.has(pairKey(pair)) || this.#view.linksOf(pair.output.id).some(joins);
  }

  /** Whether anyone has linked a node to another than `peerId`. */
  hasLinksBesides(nodeId: number, peerId: number): boolean {
    const isPeers = ({ props }: GlobalOf<'Link'>): boolean => dictInt(props, 'link.output.node') === peerId;
    return this.#view.linksOf(nodeId).some((link) => !isPeers(link) && !this.#leaving.has(link.id));
  }

  /** Links two ports, unless they are linked. The requests of one turn reach the daemon together. */
  acquire(pair: PortPair, holder: LinkHolder, props: DictInit): void {
    if (!this.isLinked(pair)) {
      const ends = {
        'link.output.node': pair.output.props.get('node.id'),
        'link.output.port': pair.output.id,
        'link.input.node': pair.input.props.get('node.id'),
        'link.input.port': pair.input.id,
        'object.linger': true,
      };
      this.#track(pair, this.#view.core.createObject('link-factory', Link, dictOf(ends, props)));
    }
    this.#links.get(pairKey(pair))?.holders.add(holder);
  }

  /** Removes the link, unless someone else has made it or still holds it. */
  release(pair: PortPair, holder: LinkHolder): void {
    const link = this.#links.get(pairKey(pair));
    if (link?.holders.delete(holder) && link.holders.size === 0) this.#destroy(link);
  }

  #track(pair: PortPair, proxy: Proxy<typeof Link>): void {
    const link: OwnLink = { pair, proxy, holders: new Set() };
    const fail = (message: string): void => {
      if (!this.#forget(link)) return;
      for (const holder of link.holders) holder.linkFailed(pair, message);
      this.#destroy(link);
    };
    this.#links.set(pairKey(pair), link);
    proxy.listen({
      info: ({ state, error }) => state === LinkState.Error && fail(error ?? 'the link failed'),
    });
    proxy.hooks.listen({
      // EEXIST means that someone else has just made the same link.
      error: ({ code, message }) => (code === 'EEXIST' ? this.#forget(link) : fail(message)),
      closed: () => this.#forget(link),
    });
  }

  #forget(link: OwnLink): boolean {
    return this.#links.get(pairKey(link.pair)) === link && this.#links.delete(pairKey(link.pair));
  }

  #destroy(link: OwnLink): void {
    const { globalId: id, hooks } = link.proxy;
    if (id === undefined) {
      hooks.once('bound', () => link.holders.size === 0 && this.#destroy(link));
    } else if (!link.proxy.isClosed && !this.#leaving.has(id)) {
      this.#forget(link);
      this.#leaving.add(id);
      hooks.on('closed', () => this.#leaving.delete(id));
      this.#view.registry.call('destroy', { id });
    }
  }

  #pairOf({ props }: GlobalOf<'Link'>): PortPair | undefined {
    const output = this.#view.get(dictInt(props, 'link.output.port'), 'Port');
    const input = this.#view.get(dictInt(props, 'link.input.port'), 'Port');
    return output && input && { output, input };
  }
}
