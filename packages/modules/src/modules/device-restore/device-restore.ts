// The device-restore extension: mixers read and set the compressed formats that a digital output may take.
import { Command, Encoding, TagWriter } from '@pipeloom/pulse-protocol';
import { ParamId } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { noEffect } from '../../arguments/declare.js';
import { isYes } from '../../arguments/pulse.js';
import type { ExtensionRequest, GraphNode, PulseModule } from '../../definition/pulse-host.js';
import { definePulseModule } from '../../definition/pulse-module.js';

const NAME = 'module-device-restore';
const VERSION = 1;
const Subcommand = { Test: 0, Subscribe: 1, Event: 2, ReadAll: 3, Read: 4, Save: 5 } as const;
/** The one type of device that has formats. */
const SINK = 0;
const SAVED = 'the session manager saves that; see device.restore-routes in wireplumber.settings';

export const deviceRestore: PulseModule = definePulseModule({
  description: 'Lets mixers read and set the formats of digital outputs',
  loadsOnce: true,
  args: {
    unread: noEffect({
      restore_port: [SAVED, isYes],
      restore_volume: [SAVED, isYes],
      restore_muted: [SAVED, isYes],
      restore_formats: [SAVED, isYes],
    }),
  },

  prepare: () => ({
    build: (module, { host, index, graph }) =>
      module.follow(graph.view, {
        changed(object, { params }) {
          const saved = params.includes(ParamId.Props) || params.includes(ParamId.EnumFormat);
          if (!saved || object.kind !== 'Node' || graph.kindOf(object) !== 'sink') return;
          const event = new TagWriter(Command.Extension).u32(index).string(NAME).u32(Subcommand.Event);
          host.publish(NAME, event.u32(SINK).u32(graph.indexOf(object)));
        },
      }),
  }),

  async extension(request) {
    const { graph, args, reply } = request;
    const describe = (sink: GraphNode): void =>
      void reply.u32(SINK).u32(graph.indexOf(sink)).formatList(graph.formatsOf(sink));
    const subcommand = args.u32();
    if (subcommand === Subcommand.Test) reply.u32(VERSION);
    else if (subcommand === Subcommand.Subscribe) request.subscribe(NAME, args.bool());
    else if (subcommand === Subcommand.ReadAll) graph.sinks().forEach(describe);
    else if (subcommand === Subcommand.Read) describe(namedSink(request));
    else if (subcommand === Subcommand.Save) {
      const sink = namedSink(request);
      request.requireTrust('set formats');
      const encodings = args.formatList().map(({ encoding }) => encoding);
      await graph.setEncodings(sink, new Set([Encoding.Pcm, ...encodings]));
    } else throw new SystemError('ENOTSUP', `${NAME} has no subcommand ${subcommand}`);
  },
});

function namedSink({ graph, args }: ExtensionRequest): GraphNode {
  if (args.u32() !== SINK) throw new SystemError('ENOTSUP', 'only sinks have formats');
  return graph.sinkAt(args.u32());
}
