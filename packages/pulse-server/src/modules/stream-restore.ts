// The stream-restore extension: mixers read and write the volumes and devices that are saved for each
// application. The session manager keeps them, and shows them in the metadata `route-settings`.
import { Command, MAX_PULSE_CHANNELS, TagWriter, UNSET, UpdateMode } from '@pipeloom/pulse-protocol';
import { type ChannelPosition, jsonMember, parsePositions, tryParseJson } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { graphRole, pulseProps, RESTORE_KEYS, restoreName } from '../clients/proplist.js';
import type { GraphRequest } from '../clients/request.js';
import type { Catalog } from '../remote/catalog.js';
import { moveStream } from '../remote/move-stream.js';
import type { Remote } from '../remote/remote.js';
import { deviceKindOf, isMovable } from '../remote/roles.js';
import { changeVolume } from '../streams/change-volume.js';
import type { StreamTable } from '../streams/table.js';
import type { ModuleType } from './module-type.js';

const NAME = 'module-stream-restore';
const VERSION = 1;
const Subcommand = { Test: 0, Read: 1, Write: 2, Delete: 3, Subscribe: 4, Event: 5 } as const;

interface Entry {
  /** Such as "sink-input-by-application-name:mpv". */
  readonly name: string;
  readonly positions: readonly ChannelPosition[];
  readonly gains: readonly number[];
  readonly device: string | undefined;
  readonly mute: boolean;
}

export const streamRestore: ModuleType = {
  description: 'Lets mixers read and write the saved volume and device of each application',
  keys: [],
  loadsOnce: true,

  build({ subscriptions, index }, { remote }) {
    const event = new TagWriter(Command.Extension).u32(index).string(NAME).u32(Subcommand.Event);
    const close = remote.view.on('metadata', (object) => {
      if (object === remote.metadata('route-settings')) subscriptions.publish(NAME, event);
    });
    return { close };
  },

  async extension(request, { subscriptions, streams }) {
    const { client, remote, args, reply } = request;
    const subcommand = args.u32();
    if (subcommand === Subcommand.Test) reply.u32(VERSION);
    else if (subcommand === Subcommand.Subscribe) subscriptions.set(client, NAME, args.bool());
    else if (subcommand === Subcommand.Read) {
      for (const { name, positions, gains, device, mute } of savedEntries(remote)) {
        reply.string(name).channelMap(positions).gains(gains).string(device).bool(mute);
      }
    } else if (subcommand === Subcommand.Write) await write(request, streams);
    else if (subcommand === Subcommand.Delete) {
      const names: string[] = [];
      while (!args.atEnd) names.push(args.string() ?? '');
      await store(request, [], names);
    } else throw new SystemError('ENOTSUP', `${NAME} has no subcommand ${subcommand}`);
  },
};

function metadataKey(name: string): string {
  const [, kind, by = '', value = ''] = /^(sink-input|source-output)-by-([a-z-]+):(.*)$/s.exec(name) ?? [];
  const key = RESTORE_KEYS.find((known) => known === by.replace('-', '.'));
  if (!key) throw new SystemError('EINVAL', `'${name}' does not name a kind of stream`);
  const direction = kind === 'sink-input' ? 'Output' : 'Input';
  return `restore.stream.${direction}/Audio.${key}:${key === 'media.role' ? graphRole(value) : value}`;
}

function savedEntries(remote: Remote): Entry[] {
  return (remote.metadata('route-settings')?.metadata.entries() ?? []).flatMap(({ key, value }) => {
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

async function write(request: GraphRequest, streams: StreamTable): Promise<void> {
  const { remote, args } = request;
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
  const saved = new Set(savedEntries(remote).map(({ name }) => name));
  const entries = mode === UpdateMode.Merge ? sent.filter(({ name }) => !saved.has(name)) : sent;
  for (const { name } of sent) saved.delete(name);
  await store(request, entries, mode === UpdateMode.Set ? [...saved] : []);
  if (applyNow) await Promise.all(entries.map((entry) => apply(request.catalog, streams, entry)));
}

/** Resolves once the session manager has taken the changes. */
async function store({ client, remote }: GraphRequest, entries: Entry[], forgotten: string[]): Promise<void> {
  client.requireTrust('change saved settings');
  const changes = new Map<string, string | undefined>(
    forgotten.map((name) => [metadataKey(name), undefined]),
  );
  for (const { name, positions, gains, device, mute } of entries) {
    const volume = gains.length > 0 ? { volumes: gains, channels: positions } : {};
    changes.set(metadataKey(name), JSON.stringify({ mute, ...volume, 'target-node': device || undefined }));
  }
  const stored = (key: string): string | undefined => remote.metadata('route-settings')?.metadata.get(0, key);
  const before = new Map([...changes.keys()].map((key) => [key, stored(key)]));
  for (const [key, value] of changes) remote.setMetadata('route-settings', 0, key, value);
  // The session manager may write a value back in its own words, and those may be the old ones.
  const taken = ([key, value]: [string, string | undefined]): boolean =>
    stored(key) === value || stored(key) !== before.get(key);
  await remote.hopeFor(() => [...changes].every(taken), 1000);
}

async function apply(
  catalog: Catalog,
  streams: StreamTable,
  { name, gains, mute, device }: Entry,
): Promise<void> {
  const role = name.startsWith('sink-input') ? 'sinkInput' : 'sourceOutput';
  const target = device ? catalog.findDevice(deviceKindOf(role), UNSET, device) : undefined;
  for (const node of catalog.all(role)) {
    if (pulseProps(node.props).get('module-stream-restore.id') !== name) continue;
    const fits = gains.length === catalog.formatOf(node)?.positions.length;
    const volume = gains.length === 0 ? { mute } : { mute, gains: fits ? gains : [Math.max(...gains)] };
    await changeVolume(catalog, streams, node, role, volume);
    if (target && isMovable(node)) await moveStream(catalog, node, role, target);
  }
}
