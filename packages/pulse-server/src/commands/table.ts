// Every command that a client may send: who may send it, when it runs, and what runs.
import type { CommandName } from '@pipeloom/pulse-protocol';
import { SystemError } from '@pipeloom/sys-native';
import * as cards from './cards.js';
import * as create from './create-stream.js';
import * as info from './info.js';
import * as modules from './modules.js';
import type { GraphRequest, Handler } from './request.js';
import * as routing from './routing.js';
import * as samples from './samples.js';
import * as session from './session.js';
import * as stream from './stream-control.js';
import * as volume from './volume.js';

/**
 * Each includes those before it. `trust` shuts out restricted clients. Commands that such a client may use on
 * its own streams need only a `name`, and check the owner themselves.
 */
type Needs = 'nothing' | 'auth' | 'name' | 'trust';

export type CommandEntry = { readonly needs: Needs } & (
  | /** At once, in step with the audio around it, and also while the daemon is away. */
    { readonly when: 'now'; readonly run: Handler }
    /** One after the other, so that each sees what the client's earlier ones did. */
  | { readonly when: 'in-turn'; readonly run: Handler<GraphRequest> }
  /** The same, but later commands do not wait for it. */
  | { readonly when: 'after-earlier'; readonly run: Handler<GraphRequest> }
);

const now = (run: Handler, needs: Needs = 'name'): CommandEntry => ({ when: 'now', needs, run });
const inTurn = (run: Handler<GraphRequest>, needs: Needs = 'name'): CommandEntry => ({
  when: 'in-turn',
  needs,
  run,
});
const opening = (run: Handler<GraphRequest>): CommandEntry => ({ when: 'after-earlier', needs: 'name', run });
const trusted = (run: Handler<GraphRequest>): CommandEntry => inTurn(run, 'trust');
const denied = now(() => {
  throw new SystemError('EACCES', 'no client may do that');
});

export const COMMANDS: Readonly<Partial<Record<CommandName, CommandEntry>>> = {
  Auth: now(session.authenticate, 'nothing'),
  SetClientName: now(session.setName, 'auth'),
  UpdateClientProplist: now(session.updateProps),
  RemoveClientProplist: now(session.removeProps),
  Subscribe: now(session.subscribe),
  SendObjectMessage: inTurn(session.objectMessage),

  GetServerInfo: inTurn(info.server, 'auth'),
  Stat: now(info.stat, 'auth'),
  LookupSink: inTurn(info.lookUp('sink')),
  LookupSource: inTurn(info.lookUp('source')),
  GetSinkInfo: inTurn(info.device('sink')),
  GetSinkInfoList: inTurn(info.devices('sink')),
  GetSourceInfo: inTurn(info.device('source')),
  GetSourceInfoList: inTurn(info.devices('source')),
  GetSinkInputInfo: inTurn(info.stream('sinkInput')),
  GetSinkInputInfoList: inTurn(info.streams('sinkInput')),
  GetSourceOutputInfo: inTurn(info.stream('sourceOutput')),
  GetSourceOutputInfoList: inTurn(info.streams('sourceOutput')),
  GetClientInfo: inTurn(info.client),
  GetClientInfoList: inTurn(info.clients),
  GetModuleInfo: inTurn(modules.info),
  GetModuleInfoList: inTurn(modules.list),
  GetCardInfo: inTurn(cards.info),
  GetCardInfoList: inTurn(cards.list),
  GetSampleInfo: inTurn(samples.info),
  GetSampleInfoList: inTurn(samples.list),

  CreatePlaybackStream: opening(create.playback),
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

  CreateRecordStream: opening(create.record),
  DeleteRecordStream: now(stream.remove('record')),
  CorkRecordStream: now(stream.cork('record')),
  FlushRecordStream: now(stream.flush('record')),
  GetRecordLatency: now(stream.latency('record')),
  SetRecordStreamBufferAttr: now(stream.setBuffering('record')),
  UpdateRecordStreamSampleRate: now(stream.setRate('record')),
  SetRecordStreamName: now(stream.setName('record')),
  UpdateRecordStreamProplist: now(stream.updateProps('record')),
  RemoveRecordStreamProplist: now(stream.removeProps('record')),

  CreateUploadStream: now(samples.beginUpload),
  DeleteUploadStream: now(samples.cancelUpload),
  FinishUploadStream: now(samples.finishUpload),
  PlaySample: opening(samples.play),
  RemoveSample: inTurn(samples.remove),

  SetSinkVolume: trusted(volume.ofDevice('sink', 'gains')),
  SetSinkMute: trusted(volume.ofDevice('sink', 'mute')),
  SetSourceVolume: trusted(volume.ofDevice('source', 'gains')),
  SetSourceMute: trusted(volume.ofDevice('source', 'mute')),
  SetSinkInputVolume: inTurn(volume.ofStream('sinkInput', 'gains')),
  SetSinkInputMute: inTurn(volume.ofStream('sinkInput', 'mute')),
  SetSourceOutputVolume: inTurn(volume.ofStream('sourceOutput', 'gains')),
  SetSourceOutputMute: inTurn(volume.ofStream('sourceOutput', 'mute')),

  SetDefaultSink: trusted(routing.setDefault('sink')),
  SetDefaultSource: trusted(routing.setDefault('source')),
  SuspendSink: trusted(routing.suspend('sink')),
  SuspendSource: trusted(routing.suspend('source')),
  MoveSinkInput: inTurn(routing.move('sinkInput')),
  MoveSourceOutput: inTurn(routing.move('sourceOutput')),
  KillSinkInput: inTurn(routing.killStream('sinkInput')),
  KillSourceOutput: inTurn(routing.killStream('sourceOutput')),
  KillClient: inTurn(routing.killClient),

  SetCardProfile: trusted(cards.setProfile),
  SetSinkPort: trusted(cards.setPort('sink')),
  SetSourcePort: trusted(cards.setPort('source')),
  SetPortLatencyOffset: trusted(cards.setLatencyOffset),

  LoadModule: trusted(modules.load),
  UnloadModule: trusted(modules.unload),
  Extension: inTurn(modules.extension),

  Exit: denied,
  AddAutoload: denied,
  RemoveAutoload: denied,
  GetAutoloadInfo: denied,
  GetAutoloadInfoList: denied,
  EnableSrbchannel: denied,
  DisableSrbchannel: denied,
  RegisterMemfdShmid: denied,
};
