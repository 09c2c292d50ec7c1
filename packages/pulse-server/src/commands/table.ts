// Every command that a client may send: who may send it, when it runs, what runs, and what that is given.
import { SystemError } from '@pipeloom/sys-native';
import type { GraphRequest, Request } from '../clients/request.js';
import type { Subscriptions } from '../clients/subscriptions.js';
import type { ClientTable } from '../clients/table.js';
import type { Settings } from '../config/settings.js';
import type { ModuleTable } from '../modules/table.js';
import type { SampleCache } from '../samples/cache.js';
import type { StreamTable } from '../streams/table.js';
import * as cards from './cards.js';
import * as create from './create-stream.js';
import * as info from './info.js';
import { killClient, killStream } from './kill.js';
import * as module from './modules.js';
import { move, setDefault } from './move.js';
import type { CommandEntry, CommandTable } from './queue.js';
import * as sample from './samples.js';
import * as session from './session.js';
import * as stream from './stream-control.js';
import { suspend } from './suspend.js';
import * as volume from './volume.js';

/** Makes an entry whose handler gets `given` after the request. */
type Bind<R extends Request> = <Given extends unknown[]>(
  run: (request: R, ...given: Given) => void | Promise<void>,
  ...given: Given
) => CommandEntry;

const now: Bind<Request> = (run, ...given) => ({
  when: 'now',
  needs: 'name',
  run: (request) => run(request, ...given),
});
const inTurn: Bind<GraphRequest> = (run, ...given) => ({
  when: 'in-turn',
  needs: 'name',
  run: (request) => run(request, ...given),
});
const opening: Bind<GraphRequest> = (run, ...given) => ({
  when: 'after-earlier',
  needs: 'name',
  run: (request) => run(request, ...given),
});
const needing = (needs: CommandEntry['needs'], entry: CommandEntry): CommandEntry => ({ ...entry, needs });
const trusted: Bind<GraphRequest> = (run, ...given) => needing('trust', inTurn(run, ...given));
const denied = now(() => {
  throw new SystemError('EACCES', 'no client may do that');
});

export function commandTable(
  settings: Settings,
  clients: ClientTable,
  subscriptions: Subscriptions,
  streams: StreamTable,
  samples: SampleCache,
  modules: ModuleTable,
): CommandTable {
  return {
    Auth: needing('nothing', now(session.authenticate)),
    SetClientName: needing('auth', now(session.setName)),
    UpdateClientProplist: now(session.updateProps),
    RemoveClientProplist: now(session.removeProps),
    Subscribe: now(session.subscribe, subscriptions),
    SendObjectMessage: inTurn(session.objectMessage),

    GetServerInfo: needing('auth', inTurn(info.server)),
    Stat: needing('auth', now(info.stat, streams, samples)),
    LookupSink: inTurn(info.lookUp, 'sink'),
    LookupSource: inTurn(info.lookUp, 'source'),
    GetSinkInfo: inTurn(info.device, streams, 'sink'),
    GetSinkInfoList: inTurn(info.deviceList, streams, 'sink'),
    GetSourceInfo: inTurn(info.device, streams, 'source'),
    GetSourceInfoList: inTurn(info.deviceList, streams, 'source'),
    GetSinkInputInfo: inTurn(info.stream, streams, 'sinkInput'),
    GetSinkInputInfoList: inTurn(info.streamList, streams, 'sinkInput'),
    GetSourceOutputInfo: inTurn(info.stream, streams, 'sourceOutput'),
    GetSourceOutputInfoList: inTurn(info.streamList, streams, 'sourceOutput'),
    GetClientInfo: inTurn(info.client, clients),
    GetClientInfoList: inTurn(info.clientList, clients),
    GetModuleInfo: inTurn(module.info, modules),
    GetModuleInfoList: inTurn(module.list, modules),
    GetCardInfo: inTurn(cards.info),
    GetCardInfoList: inTurn(cards.list),
    GetSampleInfo: inTurn(sample.info, samples),
    GetSampleInfoList: inTurn(sample.list, samples),

    CreatePlaybackStream: opening(create.playback, streams, settings.props),
    DeletePlaybackStream: now(stream.remove('playback')),
    CorkPlaybackStream: now(stream.cork('playback')),
    FlushPlaybackStream: now(stream.flush('playback')),
    TriggerPlaybackStream: now(stream.trigger),
    PrebufPlaybackStream: now(stream.prebuffer),
    DrainPlaybackStream: now(stream.drain),
    GetPlaybackLatency: now(stream.latency('playback')),
    SetPlaybackStreamBufferAttr: now(stream.setBuffering('playback')),
    UpdatePlaybackStreamSampleRate: now(stream.setRate('playback')),
    SetPlaybackStreamName: now(stream.setName('playback')),
    UpdatePlaybackStreamProplist: now(stream.updateProps('playback')),
    RemovePlaybackStreamProplist: now(stream.removeProps('playback')),

    CreateRecordStream: opening(create.record, streams, settings.props),
    DeleteRecordStream: now(stream.remove('record')),
    CorkRecordStream: now(stream.cork('record')),
    FlushRecordStream: now(stream.flush('record')),
    GetRecordLatency: now(stream.latency('record')),
    SetRecordStreamBufferAttr: now(stream.setBuffering('record')),
    UpdateRecordStreamSampleRate: now(stream.setRate('record')),
    SetRecordStreamName: now(stream.setName('record')),
    UpdateRecordStreamProplist: now(stream.updateProps('record')),
    RemoveRecordStreamProplist: now(stream.removeProps('record')),

    CreateUploadStream: now(sample.beginUpload, samples),
    DeleteUploadStream: now(sample.cancelUpload),
    FinishUploadStream: now(sample.finishUpload),
    PlaySample: opening(sample.play, samples, streams.configured),
    RemoveSample: inTurn(sample.remove, samples),

    SetSinkVolume: trusted(volume.ofDevice, streams, 'sink', 'gains'),
    SetSinkMute: trusted(volume.ofDevice, streams, 'sink', 'mute'),
    SetSourceVolume: trusted(volume.ofDevice, streams, 'source', 'gains'),
    SetSourceMute: trusted(volume.ofDevice, streams, 'source', 'mute'),
    SetSinkInputVolume: inTurn(volume.ofStream, streams, 'sinkInput', 'gains'),
    SetSinkInputMute: inTurn(volume.ofStream, streams, 'sinkInput', 'mute'),
    SetSourceOutputVolume: inTurn(volume.ofStream, streams, 'sourceOutput', 'gains'),
    SetSourceOutputMute: inTurn(volume.ofStream, streams, 'sourceOutput', 'mute'),

    SetDefaultSink: trusted(setDefault, streams, 'sink'),
    SetDefaultSource: trusted(setDefault, streams, 'source'),
    SuspendSink: trusted(suspend, streams, 'sink'),
    SuspendSource: trusted(suspend, streams, 'source'),
    MoveSinkInput: inTurn(move, streams, 'sinkInput'),
    MoveSourceOutput: inTurn(move, streams, 'sourceOutput'),
    KillSinkInput: inTurn(killStream, streams, 'sinkInput'),
    KillSourceOutput: inTurn(killStream, streams, 'sourceOutput'),
    KillClient: inTurn(killClient, clients),

    SetCardProfile: trusted(cards.setProfile),
    SetSinkPort: trusted(cards.setPort, 'sink'),
    SetSourcePort: trusted(cards.setPort, 'source'),
    SetPortLatencyOffset: trusted(cards.setLatencyOffset),

    LoadModule: trusted(module.load, modules, settings.allowModuleLoading),
    UnloadModule: trusted(module.unload, modules, settings.allowModuleLoading),
    Extension: inTurn(module.extension, modules),

    Exit: denied,
    AddAutoload: denied,
    RemoveAutoload: denied,
    GetAutoloadInfo: denied,
    GetAutoloadInfoList: denied,
    EnableSrbchannel: denied,
    DisableSrbchannel: denied,
    RegisterMemfdShmid: denied,
  };
}
