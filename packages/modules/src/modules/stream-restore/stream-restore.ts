// The stream-restore extension: mixers read and write the volumes and devices that are saved for each
// application. The session manager keeps them, and shows them in the metadata `route-settings`.
import {
  Command,
  graphRole,
  MAX_PULSE_CHANNELS,
  RESTORE_KEYS,
  restoreName,
  TagWriter,
  UpdateMode,
} from '@pipeloom/pulse-protocol';
import { type ChannelPosition, jsonMember, parsePositions, tryParseJson } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { noEffect } from '../../arguments/declare.js';
import { isYes } from '../../arguments/pulse.js';
import type { ExtensionRequest, PulseGraph, PulseModule, SavedStream } from '../../definition/pulse-host.js';
import { definePulseModule } from '../../definition/pulse-module.js';

const NAME = 'module-stream-restore';
const VERSION = 1;
const Subcommand = { Test: 0, Read: 1, Write: 2, Delete: 3, Subscribe: 4, Event: 5 } as const;

const SAVED = 'the session manager saves that; see node.stream.restore-* in wireplumber.settings';
const ALWAYS_MOVES = 'the session manager reviews the streams whenever a device comes or goes';

interface Entry extends SavedStream {
  readonly positions: readonly ChannelPosition[];
}

export const streamRestore: PulseModule = definePulseModule({
  description: 'Lets mixers read and write the saved volume and device of each application',
  loadsOnce: true,
  args: {
    unread: noEffect({
      restore_device: [SAVED, isYes],
      restore_volume: [SAVED, isYes],
      restore_muted: [SAVED, isYes],
      on_hotplug: [ALWAYS_MOVES, isYes],
      on_rescue: [ALWAYS_MOVES, isYes],
      fallback_table: ['no table of first volumes is read'],
    }),
  },

  prepare: () => ({
    build(module, { host, index, graph }) {
      const event = new TagWriter(Command.Extension).u32(index).string(NAME).u32(Subcommand.Event);
      module.follow(graph.view, {
        metadata: (object) => object === graph.metadata('route-settings') && host.publish(NAME, event),
      });
    },
  }),

  async extension(request) {
    const { graph, args, reply } = request;
    const subcommand = args.u32();
    if (subcommand === Subcommand.Test) reply.u32(VERSION);
    else if (subcommand === Subcommand.Subscribe) request.subscribe(NAME, args.bool());
    else if (subcommand === Subcommand.Read) {
      for (const { name, positions, gains, device, mute } of savedEntries(graph)) {
        reply.string(name).channelMap(positions).gains(gains).string(device).bool(mute);
      }
    } else if (subcommand === Subcommand.Write) await write(request);
    else if (subcommand === Subcommand.Delete) {
      const names: string[] = [];
      while (!args.atEnd) names.push(args.string() ?? '');
      await store(request, [], names);
    } else throw new SystemError('ENOTSUP', `${NAME} has no subcommand ${subcommand}`);
  },
});

function metadataKey(name: string): string {
  const [, kind, by = '', value = ''] = /^(sink-input|source-output)-by-([a-z-]+):(.*)$/s.exec(name) ?? [];
  const key = RESTORE_KEYS.find((known) => known === by.replace('-', '.'));
  if (!key) throw new SystemError('EINVAL', `'${name}' does not name a kind of stream`);
  const direction = kind === 'sink-input' ? 'Output' : 'Input';
  return `restore.stream.${direction}/Audio.${key}:${key === 'media.role' ? graphRole(value) : value}`;
}

function savedEntries(graph: PulseGraph): Entry[] {
  return (graph.metadata('route-settings')?.metadata.entries() ?? []).flatMap(({ key, value }) => {
    const [, direction, by = '', subject = ''] =
      /^restore\.stream\.(Output|Input)\/Audio\.([^:]+):(.*)$/s.exec(key) ?? [];
    if (!RESTORE_KEYS.some((known) => known === by)) return [];
    const saved = tryParseJson(value);
    const volumes = jsonMember(saved, 'volumes');
    const gains = volumes?.kind === 'array' ? volumes.items.map(({ text }) => Number(text)) : [];
    const positions = parsePositions(jsonMember(saved, 'channels')?.text ?? '');
    // libpulse drops the connection over a volume that does not fit its channel map.
    const fits = gains.length === positions.length && gains.length <= MAX_PULSE_CHANNELS;
    return {
      name: restoreName(direction === 'Output', by, subject),
      positions: fits ? positions : [],
      gains: fits ? gains : [],
      device: jsonMember(saved, 'target-node')?.text,
      mute: jsonMember(saved, 'mute')?.text === 'true',
    };
  });
}

async function write(request: ExtensionRequest): Promise<void> {
  const { graph, args } = request;
  const [mode, applyNow] = [args.u32(), args.bool()];
  const sent: Entry[] = [];
  while (!args.atEnd) {
    const name = args.string() ?? '';
    sent.push({
      name,
      positions: args.channelMap(),
      gains: args.gains(),
      device: args.string(),
      mute: args.bool(),
    });
  }
  const saved = new Set(savedEntries(graph).map(({ name }) => name));
  const entries = mode === UpdateMode.Merge ? sent.filter(({ name }) => !saved.has(name)) : sent;
  for (const { name } of sent) saved.delete(name);
  await store(request, entries, mode === UpdateMode.Set ? [...saved] : []);
  if (applyNow) await Promise.all(entries.map((entry) => request.applyToStreams(entry)));
}

/** Resolves once the session manager has taken the changes. */
async function store(request: ExtensionRequest, entries: Entry[], forgotten: string[]): Promise<void> {
  const { graph } = request;
  request.requireTrust('change saved settings');
  const changes = new Map<string, string | undefined>(
    forgotten.map((name) => [metadataKey(name), undefined]),
  );
  for (const { name, positions, gains, device, mute } of entries) {
    const volume = gains.length > 0 ? { volumes: gains, channels: positions } : {};
    changes.set(metadataKey(name), JSON.stringify({ mute, ...volume, 'target-node': device || undefined }));
  }
  const stored = (key: string): string | undefined => graph.metadata('route-settings')?.metadata.get(0, key);
  const before = new Map([...changes.keys()].map((key) => [key, stored(key)]));
  for (const [key, value] of changes) graph.setRouteSetting(key, value);
  // The session manager may write a value back in its own words, and those may be the old ones.
  const taken = ([key, value]: [string, string | undefined]): boolean =>
    stored(key) === value || stored(key) !== before.get(key);
  await graph.hopeFor(() => [...changes].every(taken), 1000);
}
