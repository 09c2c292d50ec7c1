// The device-restore extension: mixers read and set the compressed formats that a digital output may take.
import { Command, Encoding, TagWriter } from '@pipeloom/pulse-protocol';
import { ParamId, pod, PropKey } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { GraphRequest } from '../clients/request.js';
import { CODECS, sinkFormats } from '../info/formats.js';
import { propsWith, setProps } from '../remote/node-state.js';
import type { GraphNode } from '../remote/remote.js';
import { nodeName, rolesOf } from '../remote/roles.js';
import type { ModuleType } from './module-type.js';

const NAME = 'module-device-restore';
const VERSION = 1;
const Subcommand = { Test: 0, Subscribe: 1, Event: 2, ReadAll: 3, Read: 4, Save: 5 } as const;
/** The one type of device that has formats. */
const SINK = 0;

export const deviceRestore: ModuleType = {
  description: 'Lets mixers read and set the formats of digital outputs',
  keys: [],
  loadsOnce: true,

  build({ subscriptions, index }, catalog) {
    const close = catalog.remote.view.on('changed', (object, { params }) => {
      const saved = params.includes(ParamId.Props) || params.includes(ParamId.EnumFormat);
      if (!saved || !rolesOf(object).includes('sink')) return;
      const event = new TagWriter(Command.Extension).u32(index).string(NAME).u32(Subcommand.Event);
      subscriptions.publish(NAME, event.u32(SINK).u32(catalog.indexOf(object)));
    });
    return { close };
  },

  async extension(request, { subscriptions }) {
    const { client, catalog, args, reply } = request;
    const describe = (sink: GraphNode): void =>
      void reply.u32(SINK).u32(catalog.indexOf(sink)).formatList(sinkFormats(sink));
    const subcommand = args.u32();
    if (subcommand === Subcommand.Test) reply.u32(VERSION);
    else if (subcommand === Subcommand.Subscribe) subscriptions.set(client, NAME, args.bool());
    else if (subcommand === Subcommand.ReadAll) catalog.all('sink').forEach(describe);
    else if (subcommand === Subcommand.Read) describe(namedSink(request));
    else if (subcommand === Subcommand.Save) await saveFormats(request, namedSink(request));
    else throw new SystemError('ENOTSUP', `${NAME} has no subcommand ${subcommand}`);
  },
};

function namedSink({ catalog, args }: GraphRequest): GraphNode {
  if (args.u32() !== SINK) throw new SystemError('ENOTSUP', 'only sinks have formats');
  return catalog.require('sink', args.u32());
}

async function saveFormats({ client, remote, args }: GraphRequest, sink: GraphNode): Promise<void> {
  client.requireTrust('set formats');
  const encodings = new Set([Encoding.Pcm, ...args.formatList().map(({ encoding }) => encoding)]);
  const codecs = [...encodings].map((encoding) => CODECS[encoding] ?? 0);
  if (codecs.includes(0)) throw new SystemError('EINVAL', 'an encoding is unknown');
  const taken = (): boolean => {
    const formats = sinkFormats(sink);
    return formats.length === encodings.size && formats.every(({ encoding }) => encodings.has(encoding));
  };
  if (taken()) return;
  if (!propsWith(sink, PropKey.iec958Codecs))
    throw new SystemError('ENOTSUP', `${nodeName(sink)} takes only PCM`);
  await setProps(remote, sink, { [PropKey.iec958Codecs]: pod.ids(codecs) });
  await remote.until('the new formats', taken);
}
