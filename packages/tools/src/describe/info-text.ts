// The lines about an object that pw-cli and pw-mon have in common. A mark in the first column flags a change.
import type { CoreInfo, Global, InfoOf } from '@pipeloom/client';
import { NodeChange } from '@pipeloom/protocol';
import type { Dict } from '@pipeloom/spa';
import { orNull } from '../cli/text.js';
import { directionName, linkStateName, nodeStateName, permissionLetters } from './words.js';

/** Puts the mark before a line, given the bit of the change mask that the line belongs to. */
export type Marker = (bit: number, line: string) => string;

function quotedFields(fields: Record<string, string | null>): string[] {
  return Object.entries(fields).map(([name, text]) => `\t${name}: "${orNull(text)}"`);
}

export function identityLines({ id, permissions }: Global): string[] {
  return [`\tid: ${id}`, `\tpermissions: ${permissionLetters(permissions)}`];
}

export function coreLines({ cookie, userName, hostName, version, name }: CoreInfo): string[] {
  return [
    `\tcookie: ${cookie}`,
    ...quotedFields({ 'user-name': userName, 'host-name': hostName, version, name }),
  ];
}

/** What never changes in an object. */
export function fixedLines({ kind, info }: Global): string[] {
  if (!info) return [];
  switch (kind) {
    case 'Core':
      return coreLines(info);
    case 'Module':
      // The arguments come from the daemon's own config, and keep their lines.
      return quotedFields({ name: info.name, filename: info.filename, args: info.args }).flatMap((line) =>
        line.split('\n'),
      );
    case 'Factory':
      return [...quotedFields({ name: info.name }), `\tobject-type: ${info.type}/${info.version}`];
    case 'Port':
      return quotedFields({ direction: directionName(info.direction) });
    case 'Link':
      return [
        `\toutput-node-id: ${info.outputNodeId}`,
        `\toutput-port-id: ${info.outputPortId}`,
        `\tinput-node-id: ${info.inputNodeId}`,
        `\tinput-port-id: ${info.inputPortId}`,
      ];
    default:
      return [];
  }
}

function stateLine(state: string, error: string | null): string {
  return `\tstate: "${state}"${state === 'error' && error !== null ? ` "${error}"` : ''}`;
}

export function linkStateLine({ state, error }: InfoOf<'Link'>): string {
  return stateLine(linkStateName(state), error);
}

export function nodeLines(info: InfoOf<'Node'>, mark: Marker): string[] {
  return [
    mark(NodeChange.InputPorts, `\tinput ports: ${info.inputPorts}/${info.maxInputPorts}`),
    mark(NodeChange.OutputPorts, `\toutput ports: ${info.outputPorts}/${info.maxOutputPorts}`),
    mark(NodeChange.State, stateLine(nodeStateName(info.state), info.error)),
  ];
}

export function propertyRows(props: Dict): string[] {
  return [...props].map(([key, value]) => `\t\t${key} = "${value}"`);
}

export function propertyLines(props: Dict, mark: (line: string) => string): string[] {
  return [mark('\tproperties:'), ...(props.size > 0 ? propertyRows(props).map(mark) : ['\t\tnone'])];
}
