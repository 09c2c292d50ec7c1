import { Groups, type Global, type GlobalOf, type GraphView } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { dictInt, dictOf, formatPosition } from '@pipeloom/spa';
import type { LinkRule } from '../config/link-rule.js';
import { OWNER_KEY, pairKey, type LinkHolder, type LinkTable } from './link-table.js';
import { matchChannels, type PortPair } from './match-channels.js';

const log = logger('s-linking');

type Port = GlobalOf<'Port'>;

/** A rule with the ports that fit its two patterns. */
interface Ends {
  readonly rule: LinkRule;
  readonly outputs: Set<Port>;
  readonly inputs: Set<Port>;
}

export interface RuleLink {
  readonly pair: PortPair;
  readonly rule: LinkRule;
}

/** Keeps the links that `link.rules` declares, for as long as both of their ends exist. */
export class RuleLinks implements LinkHolder {
  readonly #view: GraphView;
  readonly #table: LinkTable;
  #ends: Ends[] = [];
  #wanted = new Map<string, RuleLink>();
  /** Pairs that cannot be linked, such as audio and MIDI. They are not tried again. */
  readonly #failed = new Set<string>();
  #isDue = false;

  constructor(view: GraphView, table: LinkTable) {
    this.#view = view;
    this.#table = table;
    view.listen({ added: (object) => this.#add(object), removed: (object) => this.#remove(object) });
  }

  get links(): RuleLink[] {
    return [...this.#wanted].flatMap(([key, link]) => (this.#failed.has(key) ? [] : [link]));
  }

  setRules(rules: readonly LinkRule[]): void {
    this.#ends = rules.map((rule) => ({ rule, outputs: new Set(), inputs: new Set() }));
    this.#isDue = true;
    for (const port of this.#view.all('Port')) this.#add(port);
  }

  /** The links of a node that `isBusy` making its ports wait, so that all its channels start together. */
  update(isBusy: (nodeId: number) => boolean): void {
    if (!this.#isDue) return;
    this.#isDue = false;
    const old = this.#wanted;
    this.#wanted = new Map();
    for (const { rule, outputs, inputs } of this.#ends) {
      for (const pair of pairsOf(outputs, inputs)) {
        const mustWait = !old.has(pairKey(pair)) && [pair.output, pair.input].map(nodeOf).some(isBusy);
        if (mustWait) this.#isDue = true;
        else this.#wanted.set(pairKey(pair), { pair, rule });
      }
    }
    for (const [key, { pair }] of old) {
      if (this.#wanted.has(key)) continue;
      this.#table.release(pair, this);
      this.#failed.delete(key);
    }
    for (const { pair, rule } of this.links)
      this.#table.acquire(pair, this, dictOf(rule.props, { [OWNER_KEY]: 'rule' }));
  }

  linkFailed(pair: PortPair, message: string): void {
    const link = this.#wanted.get(pairKey(pair));
    if (!link) return;
    this.#failed.add(pairKey(pair));
    const ends = `${portName(this.#view, pair.output)} to ${portName(this.#view, pair.input)}`;
    log.warn(`${formatPosition(link.rule.position)}: cannot link ${ends}: ${message}`);
  }

  #add(port: Global): void {
    if (port.kind !== 'Port' || this.#ends.length === 0) return;
    const names = [portName(this.#view, port), port.props.get('port.alias') ?? ''];
    const isOutput = port.props.get('port.direction') === 'out';
    for (const { rule, outputs, inputs } of this.#ends) {
      if (!names.some(isOutput ? rule.output : rule.input)) continue;
      (isOutput ? outputs : inputs).add(port);
      this.#isDue = true;
    }
  }

  #remove(object: Global): void {
    const port = object.kind === 'Link' ? this.#view.get(dictInt(object.props, 'link.output.port')) : object;
    if (port?.kind !== 'Port') return;
    for (const { outputs, inputs } of this.#ends) {
      this.#isDue ||= outputs.has(port) || inputs.has(port);
      if (port === object) [outputs, inputs].forEach((ports) => ports.delete(port));
    }
  }
}

/** As `pw-link` prints it. */
export function portName(view: GraphView, port: Port): string {
  return `${view.get(nodeOf(port))?.props.get('node.name') ?? ''}:${port.props.get('port.name') ?? ''}`;
}

function nodeOf(port: Port): number {
  return dictInt(port.props, 'node.id') ?? -1;
}

/** Node by node: a single port goes to all on the other side, and several are paired by their channels. */
function pairsOf(outputs: Set<Port>, inputs: Set<Port>): PortPair[] {
  const sinks = byNode(inputs);
  return [...byNode(outputs)].flatMap(([fromNode, from]) =>
    [...sinks].flatMap(([toNode, to]) => {
      if (fromNode === toNode) return [];
      if (from.length > 1 && to.length > 1) return matchChannels(from, to);
      return from.flatMap((output) => to.map((input) => ({ output, input })));
    }),
  );
}

function byNode(ports: Set<Port>): Map<number, Port[]> {
  const groups = new Groups<number, Port>();
  for (const port of ports) groups.add(nodeOf(port), port);
  return new Map(Array.from(ports, nodeOf).map((id) => [id, groups.get(id)]));
}
