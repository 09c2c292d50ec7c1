// The commands for params, node commands and permissions.
import { enumParams, type Global, type Kind, setParam } from '@pipeloom/client';
import { INVALID_ID } from '@pipeloom/protocol';
import {
  type Enumeration,
  NodeCommand,
  objectFromJson,
  ObjectType,
  paramFromJson,
  ParamId,
  parseJson,
  valueOf,
} from '@pipeloom/spa';
import { printLines } from '../cli/text.js';
import { parseId } from '../describe/match.js';
import { indented, podLines } from '../describe/pod-text.js';
import { permissionLetters } from '../describe/words.js';
import type { Command, Session } from './session.js';

/** The object that a word names, if it is of one of these kinds. */
function bound<K extends Kind>(session: Session, word: string, ...kinds: K[]): Bound<K> {
  const object = session.find(word);
  const { id, kind, proxy } = object;
  if (!proxy || !kinds.includes(kind as K))
    throw new Error(`object ${id} is a ${kind}, not a ${kinds.join(' or ')}`);
  return object as Bound<K>;
}

type Bound<K extends Kind> = Extract<Global, { kind: K }> & { proxy: object };

function constant(names: Enumeration, word: string, what: string): number {
  const value = valueOf(names, word) ?? parseId(word);
  if (value === undefined)
    throw new Error(`unknown ${what} '${word}': it is one of ${Object.keys(names).join(', ')}`);
  return value;
}

/** As in C, a leading zero makes a number octal. */
function wholeNumber(word: string): number {
  const value = word === '-1' ? INVALID_ID : /^0[0-7]+$/.test(word) ? parseInt(word, 8) : parseId(word);
  if (value === undefined) throw new Error(`'${word}' is not a number`);
  return value;
}

export const CONTROL_COMMANDS: Record<string, Command> = {
  'enum-params': {
    alias: 'e',
    operands: '<object> <param>',
    summary: 'Show the params of one kind, such as Props',
    async run(session, word, name) {
      const paramId = constant(ParamId, name, 'param type');
      const { id, proxy } = bound(session, word, 'Node', 'Port', 'Device');
      for (const [index, param] of (await enumParams(proxy, paramId)).entries()) {
        session.tell(`remote ${session.remoteId} object ${id} param ${paramId} index ${index}`);
        printLines(indented(2, podLines(param)));
      }
    },
  },
  'set-param': {
    alias: 's',
    operands: '<object> <param> <json>',
    summary: 'Set a param from SPA-JSON',
    async run(session, word, name, text) {
      const { proxy } = bound(session, word, 'Node', 'Device');
      const param = paramFromJson(constant(ParamId, name, 'param type'), parseJson(text));
      printLines(podLines(param));
      await setParam(proxy, param);
    },
  },
  'send-command': {
    alias: 'c',
    operands: '<node> <command> <json>',
    summary: 'Send a command, such as Suspend {}',
    async run(session, word, name, text) {
      const { proxy } = bound(session, word, 'Node');
      const command = objectFromJson(
        ObjectType.NodeCommand,
        constant(NodeCommand, name, 'command'),
        parseJson(text),
      );
      printLines(podLines(command));
      await proxy.request('sendCommand', { command });
    },
  },
  permissions: {
    alias: 'sp',
    operands: '<client> <object-id> <bits>',
    summary: "Set a client's rights on an object, or with -1 on all others",
    async run(session, word, id, bits) {
      const entry = { id: wholeNumber(id), permissions: wholeNumber(bits) };
      session.tell(`setting permissions: ${permissionLetters(entry.permissions)}`);
      await bound(session, word, 'Client').proxy.request('updatePermissions', { permissions: [entry] });
    },
  },
  'get-permissions': {
    alias: 'gp',
    operands: '<client>',
    summary: "Show a client's rights",
    async run(session, word) {
      const client = bound(session, word, 'Client');
      const stop = client.proxy.listen({
        permissions: ({ index, permissions }) =>
          printLines([
            `remote ${session.remoteId} node ${client.id} index ${index}`,
            ...permissions.map(
              ({ id, permissions: bits }) =>
                `  ${id === INVALID_ID ? 'default' : id}: ${permissionLetters(bits)}`,
            ),
          ]),
      });
      await client.proxy.request('getPermissions', { index: 0, num: INVALID_ID }).finally(stop);
    },
  },
};
