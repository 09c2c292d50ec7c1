/** The newest version of the protocol, that of PulseAudio 15 and later. */
export const PROTOCOL_VERSION = 35;
/** The first version with property lists, that of PulseAudio 0.9.11. */
export const OLDEST_VERSION = 13;
/** The upper half of a version word holds offers of shared memory. */
export const VERSION_MASK = 0xffff;
export const COOKIE_BYTES = 256;
/** Stands for "none" or "you choose" in an index, a tag, a channel or a buffer size. */
export const UNSET = 0xffffffff;

/** The place of a name is its number on the wire. */
// prettier-ignore
export const COMMAND_NAMES = [
  'Error', 'Timeout', 'Reply', 'CreatePlaybackStream', 'DeletePlaybackStream', 'CreateRecordStream',
  'DeleteRecordStream', 'Exit', 'Auth', 'SetClientName', 'LookupSink', 'LookupSource', 'DrainPlaybackStream',
  'Stat', 'GetPlaybackLatency', 'CreateUploadStream', 'DeleteUploadStream', 'FinishUploadStream',
  'PlaySample', 'RemoveSample', 'GetServerInfo', 'GetSinkInfo', 'GetSinkInfoList', 'GetSourceInfo',
  'GetSourceInfoList', 'GetModuleInfo', 'GetModuleInfoList', 'GetClientInfo', 'GetClientInfoList',
  'GetSinkInputInfo', 'GetSinkInputInfoList', 'GetSourceOutputInfo', 'GetSourceOutputInfoList',
  'GetSampleInfo', 'GetSampleInfoList', 'Subscribe', 'SetSinkVolume', 'SetSinkInputVolume', 'SetSourceVolume',
  'SetSinkMute', 'SetSourceMute', 'CorkPlaybackStream', 'FlushPlaybackStream', 'TriggerPlaybackStream',
  'SetDefaultSink', 'SetDefaultSource', 'SetPlaybackStreamName', 'SetRecordStreamName', 'KillClient',
  'KillSinkInput', 'KillSourceOutput', 'LoadModule', 'UnloadModule', 'AddAutoload', 'RemoveAutoload',
  'GetAutoloadInfo', 'GetAutoloadInfoList', 'GetRecordLatency', 'CorkRecordStream', 'FlushRecordStream',
  'PrebufPlaybackStream', 'Request', 'Overflow', 'Underflow', 'PlaybackStreamKilled', 'RecordStreamKilled',
  'SubscribeEvent', 'MoveSinkInput', 'MoveSourceOutput', 'SetSinkInputMute', 'SuspendSink', 'SuspendSource',
  'SetPlaybackStreamBufferAttr', 'SetRecordStreamBufferAttr', 'UpdatePlaybackStreamSampleRate',
  'UpdateRecordStreamSampleRate', 'PlaybackStreamSuspended', 'RecordStreamSuspended', 'PlaybackStreamMoved',
  'RecordStreamMoved', 'UpdateRecordStreamProplist', 'UpdatePlaybackStreamProplist', 'UpdateClientProplist',
  'RemoveRecordStreamProplist', 'RemovePlaybackStreamProplist', 'RemoveClientProplist', 'Started',
  'Extension', 'GetCardInfo', 'GetCardInfoList', 'SetCardProfile', 'ClientEvent', 'PlaybackStreamEvent',
  'RecordStreamEvent', 'PlaybackBufferAttrChanged', 'RecordBufferAttrChanged', 'SetSinkPort', 'SetSourcePort',
  'SetSourceOutputVolume', 'SetSourceOutputMute', 'SetPortLatencyOffset', 'EnableSrbchannel',
  'DisableSrbchannel', 'RegisterMemfdShmid', 'SendObjectMessage',
] as const;

export type CommandName = (typeof COMMAND_NAMES)[number];

export const Command = Object.fromEntries(COMMAND_NAMES.map((name, number) => [name, number])) as Readonly<
  Record<CommandName, number>
>;

/** What the offset of a block of audio is counted from. */
export const Seek = { FromWrite: 0, FromStart: 1, FromRead: 2, FromEnd: 3 } as const;

/** What a subscription event is about. A subscription is a mask of `1 << facility`. */
// prettier-ignore
export const Facility = {
  sink: 0, source: 1, sinkInput: 2, sourceOutput: 3, module: 4, client: 5, sample: 6, server: 7, card: 9,
} as const;
export type FacilityName = keyof typeof Facility;

export const EventType = { new: 0, change: 0x10, remove: 0x20 } as const;
export type EventTypeName = keyof typeof EventType;

/** How new entries combine with those that a list has. */
export const UpdateMode = { Set: 0, Merge: 1, Replace: 2 } as const;
