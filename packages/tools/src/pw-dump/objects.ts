// What pw-dump says about each kind of object.
import type { Global, MetadataEntry } from '@pipeloom/client';
import {
  DeviceChange,
  InfoChange,
  LinkChange,
  NodeChange,
  type ParamInfo,
  PortChange,
} from '@pipeloom/protocol';
import {
  buildJson,
  type Dict,
  type Enumeration,
  nameOf,
  ParamId,
  ParamInfoFlag,
  tryParseJson,
} from '@pipeloom/spa';
import {
  directionName,
  linkStateName,
  nodeStateName,
  permissionLetters,
  sortedEntries,
} from '../describe/words.js';
import { fromSpaJson, guessType, type Json, json } from './json.js';

/** Numbers and text are short for `json.integer` and `guessType`. */
type Fields = Record<string, Json | number | string | null>;

function record(fields: Fields, inline = false): Json {
  const convert = (value: Fields[string]): Json => {
    if (typeof value === 'number') return json.integer(value);
    return typeof value === 'string' || value === null ? guessType(value) : value;
  };
  return json.object(
    Object.entries(fields).map(([key, value]) => [key, convert(value)]),
    inline,
  );
}

function words(list: readonly string[]): Json {
  return json.array(
    list.map((word) => json.literal(word)),
    true,
  );
}

function dict(props: Dict): Json {
  return json.object(
    sortedEntries(props).map(([key, value]) => [key, guessType(value)]),
    false,
  );
}

function changes(bits: Enumeration, mask: number): Fields {
  const names = Object.entries(bits).flatMap(([name, bit]) => (name !== 'All' && mask & bit ? [name] : []));
  return { 'change-mask': words(names.map((name) => name.replace(/\B(?=[A-Z])/g, '-').toLowerCase())) };
}

function params(object: Global, infos: readonly ParamInfo[]): Json {
  const entries = infos.map(({ id, flags }): [string, Json] => {
    const pods = (object.params.get(id) ?? []).map((param) => buildJson(param, json));
    return [nameOf(ParamId, id) ?? String(id), json.array(pods, !(flags & ParamInfoFlag.Read))];
  });
  return json.object(entries, false);
}

/** What comes before the properties. */
function infoFields(object: Global): Fields {
  if (!object.info) return {};
  const { changeMask } = object.info;
  const usual = changes(InfoChange, changeMask);
  switch (object.kind) {
    case 'Core': {
      const { cookie, userName, hostName, version, name } = object.info;
      return { cookie, 'user-name': userName, 'host-name': hostName, version, name, ...usual };
    }
    case 'Module':
      return { name: object.info.name, filename: object.info.filename, args: object.info.args, ...usual };
    case 'Factory':
      return { name: object.info.name, type: object.info.type, version: object.info.version, ...usual };
    case 'Device':
      return changes(DeviceChange, changeMask);
    case 'Node':
      return {
        'max-input-ports': object.info.maxInputPorts,
        'max-output-ports': object.info.maxOutputPorts,
        ...changes(NodeChange, changeMask),
        'n-input-ports': object.info.inputPorts,
        'n-output-ports': object.info.outputPorts,
        state: nodeStateName(object.info.state),
        error: object.info.error,
      };
    case 'Port':
      return { direction: directionName(object.info.direction), ...changes(PortChange, changeMask) };
    case 'Link':
      return {
        'output-node-id': object.info.outputNodeId,
        'output-port-id': object.info.outputPortId,
        'input-node-id': object.info.inputNodeId,
        'input-port-id': object.info.inputPortId,
        ...changes(LinkChange, changeMask),
        state: linkStateName(object.info.state),
        error: object.info.error,
        format: object.info.format && buildJson(object.info.format, json),
      };
    default:
      return usual;
  }
}

function metadataEntry({ subject, key, type, value }: MetadataEntry): Json {
  const parsed = type === 'Spa:String:JSON' ? tryParseJson(value) : undefined;
  return record({ subject, key, type, value: parsed ? fromSpaJson(parsed) : value }, true);
}

/** `entries` are those of a Metadata object that are to be shown. */
export function describeObject(
  object: Global,
  entries: readonly MetadataEntry[] = object.metadata.entries(),
): Json {
  const { id, type, version, info } = object;
  const head = {
    id,
    type,
    version,
    permissions: words(permissionLetters(object.permissions).match(/\w/g) ?? []),
  };
  if (info) {
    const tail = {
      props: dict(info.props),
      ...('params' in info && { params: params(object, info.params) }),
    };
    return record({ ...head, info: record({ ...infoFields(object), ...tail }) });
  }
  const contents = object.kind === 'Metadata' && { metadata: json.array(entries.map(metadataEntry), false) };
  return record({ ...head, props: dict(object.globalProps), ...contents });
}

export function describeRemoval({ id, kind, info }: Global): Json {
  return record({ id, [info || kind === 'Metadata' ? 'info' : 'props']: null });
}
