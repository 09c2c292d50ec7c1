// Making and removing links.
import type { Core, GraphView } from '@pipeloom/client';
import { Link as LinkInterface, LinkState } from '@pipeloom/protocol';
import { type Dict, dictOf } from '@pipeloom/spa';
import { codeOf, messageOf } from '@pipeloom/sys-native';
import {
  endOf,
  isNodeNamed,
  isPortNamed,
  nodeOf,
  pairedPorts,
  type Port,
  portNames,
  type Side,
  sideOf,
} from './ports.js';

/** The ports that two words stand for: two ports, or those of two nodes. Otherwise, why there are none. */
function findPairs(view: GraphView, output: string, input: string): [Port, Port][] | string {
  const fromNode = view.all('Node').find((node) => isNodeNamed(node, output));
  const toNode = view.all('Node').find((node) => node !== fromNode && isNodeNamed(node, input));
  if (fromNode && toNode) {
    const pairs = pairedPorts(view, fromNode, toNode);
    return pairs.length > 0 ? pairs : `"${output}" has no outputs, or "${input}" has no inputs`;
  }
  const find = (side: Side, word: string): Port | undefined =>
    view.all('Port').find((port) => sideOf(port) === side && isPortNamed(view, port, word));
  const [from, to] = [find('out', output), find('in', input)];
  if (from && to) return [[from, to]];
  return (from ?? fromNode)
    ? `there is no input ${fromNode ? 'node' : 'port'} "${input}" (see pw-link -i)`
    : `there is no output port "${output}" (see pw-link -o)`;
}

/** Resolves once the link has a format and buffers. */
function createLink(core: Core, props: Dict): Promise<void> {
  const link = core.createObject('link-factory', LinkInterface, props);
  return new Promise((resolve, reject) => {
    link.hooks.listen({
      error: reject,
      closed: () => reject(core.endReason ?? new Error('the link was removed')),
    });
    link.listen({
      info({ state, error }) {
        if (state === LinkState.Error) reject(new Error(error ?? 'the link failed'));
        else if (state >= LinkState.Paused) resolve();
      },
    });
  });
}

export async function link(
  view: GraphView,
  output: string,
  input: string,
  props: Dict,
  wait: boolean,
): Promise<void> {
  if (wait)
    await view.until(() => typeof findPairs(view, output, input) !== 'string').then(() => view.settled());
  const pairs = findPairs(view, output, input);
  if (typeof pairs === 'string') throw new Error(`failed to link ports: ${pairs}`);
  const attempts = pairs.map(([from, to]) =>
    createLink(view.core, dictOf(props, { 'link.output.port': from.id, 'link.input.port': to.id })).catch(
      (error: unknown) => {
        // Scripts look for these words to tell that the link is there already.
        const cause = codeOf(error) === 'EEXIST' ? 'File exists' : messageOf(error);
        throw new Error(
          `failed to link ports: ${cause} (${portNames(view, from)[0]} -> ${portNames(view, to)[0]})`,
        );
      },
    ),
  );
  // One failure must not end the process while the other links are half made.
  await Promise.allSettled(attempts);
  await Promise.all(attempts);
}

/** Without `input`, `output` is the id of a link. */
export async function unlink(view: GraphView, output: string, input: string | undefined): Promise<void> {
  const isNamed = (port: Port | undefined, word: string): boolean => {
    const node = nodeOf(view, port);
    return (
      port !== undefined && (isPortNamed(view, port, word) || (node !== undefined && isNodeNamed(node, word)))
    );
  };
  const links = view
    .all('Link')
    .filter((candidate) =>
      input === undefined
        ? String(candidate.id) === output
        : isNamed(endOf(view, candidate, 'out'), output) && isNamed(endOf(view, candidate, 'in'), input),
    );
  if (links.length === 0) {
    const which = input === undefined ? `with the id ${output}` : `from "${output}" to "${input}"`;
    throw new Error(`failed to unlink ports: there is no link ${which}`);
  }
  await Promise.all(links.map(({ id }) => view.destroy(id)));
}
