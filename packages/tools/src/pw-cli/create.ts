// The commands that make and destroy objects. Without `object.linger`, what pw-cli makes goes when it ends.
import { warnOfProperties } from '@pipeloom/client';
import { Device, type InterfaceSpec, Link, Node } from '@pipeloom/protocol';
import { type Dict, dictOf, jsonToDict, parseJsonObject } from '@pipeloom/spa';
import { pairedPorts } from '../pw-link/ports.js';
import type { Command, Session } from './session.js';

const LINK_KEYS = ['link.output.node', 'link.output.port', 'link.input.node', 'link.input.port'];

function parseProperties(text = ''): Dict {
  const props = jsonToDict(parseJsonObject(text));
  warnOfProperties('properties', props);
  return props;
}

async function create(session: Session, factory: string, spec: InterfaceSpec, props: Dict): Promise<void> {
  const proxy = session.view.core.createObject(factory, spec, props);
  await proxy.bound();
  session.keep({ kind: 'proxy' }, proxy.id);
}

/** `-` leaves a node or a port open, and `*` for both ports links them all. */
async function createLink(session: Session, ...words: string[]): Promise<void> {
  const given = LINK_KEYS.map(
    (key, index) => [key, words[index] === '-' ? undefined : words[index]] as const,
  );
  const props = dictOf(parseProperties(words[4]), Object.fromEntries(given));
  const [outputNode = '', outputPort, inputNode = '', inputPort] = words;
  if (outputPort !== '*' || inputPort !== '*') return create(session, 'link-factory', Link, props);

  const [from, to] = [session.find(outputNode), session.find(inputNode)];
  if (from.kind !== 'Node' || to.kind !== 'Node') throw new Error('both ends must be nodes');
  const [outputs = 0, inputs = 0] = [from.info?.outputPorts, to.info?.inputPorts];
  if (outputs !== inputs) throw new Error(`${outputs} outputs do not match ${inputs} inputs`);
  for (const [output, input] of pairedPorts(session.view, from, to)) {
    await create(
      session,
      'link-factory',
      Link,
      dictOf(props, { 'link.output.port': output.id, 'link.input.port': input.id }),
    );
  }
}

export const CREATE_COMMANDS: Record<string, Command> = {
  'create-device': {
    alias: 'cd',
    operands: '<factory> [<properties>]',
    summary: 'Make a device',
    run: (session, factory, props) => create(session, factory, Device, parseProperties(props)),
  },
  'create-node': {
    alias: 'cn',
    operands: '<factory> [<properties>]',
    summary: 'Make a node',
    run: (session, factory, props) => create(session, factory, Node, parseProperties(props)),
  },
  'create-link': {
    alias: 'cl',
    operands: '<node> <port> <node> <port> [<properties>]',
    summary: 'Link an output to an input',
    run: createLink,
  },
  destroy: {
    alias: 'd',
    operands: '<object>',
    summary: 'Destroy an object',
    run: (session, word) => session.view.destroy(session.find(word).id),
  },
};
