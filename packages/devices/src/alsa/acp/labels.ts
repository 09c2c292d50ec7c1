// The descriptions that go with well-known names. They are PipeWire's, since people's rules and scripts match them.

function table<Value>(rows: Record<string, Value>): ReadonlyMap<string, Value> {
  return new Map(Object.entries(rows));
}

type PortLabel = readonly [description: string, type: string];

export const PORT_LABELS: ReadonlyMap<string, PortLabel> = table<PortLabel>({
  'analog-output': ['Analog Output', 'analog'],
  'analog-output-speaker': ['Speakers', 'speaker'],
  'analog-output-headphones': ['Headphones', 'headphones'],
  'analog-output-headphones-2': ['Headphones 2', 'headphones'],
  'analog-output-headphones-mono': ['Headphones Mono Output', 'headphones'],
  'analog-output-lineout': ['Line Out', 'line'],
  'analog-output-mono': ['Analog Mono Output', 'analog'],
  'analog-chat-output': ['Chat Output', 'headset'],
  'steelseries-arctis-output-chat-common': ['Chat Output', 'headset'],
  'steelseries-arctis-output-game-common': ['Game Output', 'headset'],
  'virtual-surround-7.1': ['Virtual Surround 7.1', 'headphones'],
  'multichannel-output': ['Multichannel Output', 'line'],
  'hdmi-output': ['HDMI / DisplayPort', 'hdmi'],
  'iec958-stereo-output': ['Digital Output (S/PDIF)', 'spdif'],

  'analog-input': ['Analog Input', 'analog'],
  'analog-input-microphone': ['Microphone', 'mic'],
  'analog-input-microphone-internal': ['Internal Microphone', 'mic'],
  'analog-input-microphone-headset': ['Headset Microphone', 'headset'],
  'analog-input-microphone-front': ['Front Microphone', 'mic'],
  'analog-input-microphone-rear': ['Rear Microphone', 'mic'],
  'analog-input-microphone-dock': ['Dock Microphone', 'mic'],
  'analog-input-linein': ['Line In', 'line'],
  'analog-input-radio': ['Radio', 'radio'],
  'analog-input-video': ['Video', 'video'],
  'analog-chat-input': ['Chat Input', 'headset'],
  'multichannel-input': ['Multichannel Input', 'line'],
  'iec958-stereo-input': ['Digital Input (S/PDIF)', 'spdif'],
});

export const OPTION_LABELS: ReadonlyMap<string, string> = table({
  'output-speaker': 'Speaker',
  'output-headphones': 'Headphones',
  'output-amplifier-on': 'Amplifier',
  'output-amplifier-off': 'No Amplifier',
  'output-bass-boost-on': 'Bass Boost',
  'output-bass-boost-off': 'No Bass Boost',

  input: 'Input',
  'input-microphone': 'Microphone',
  'input-microphone-internal': 'Internal Microphone',
  'input-microphone-external': 'External Microphone',
  'input-microphone-front': 'Front Microphone',
  'input-microphone-rear': 'Rear Microphone',
  'input-linein': 'Line In',
  'input-docking': 'Docking Station Input',
  'input-docking-microphone': 'Docking Station Microphone',
  'input-docking-linein': 'Docking Station Line In',
  'input-radio': 'Radio',
  'input-video': 'Video',
  'input-boost-on': 'Boost',
  'input-boost-off': 'No Boost',
  'input-agc-on': 'Automatic Gain Control',
  'input-agc-off': 'No Automatic Gain Control',
});

export const MAPPING_LABELS: ReadonlyMap<string, string> = table({
  'analog-stereo': 'Analog Stereo',
  'analog-stereo-output': 'Analog Stereo',
  'analog-stereo-input': 'Analog Stereo',
  'analog-stereo-headset': 'Headset',
  'analog-stereo-speakerphone': 'Speakerphone',
  'analog-mono': 'Analog Mono',
  'analog-mono-left': 'Analog Mono (Left)',
  'analog-mono-right': 'Analog Mono (Right)',
  ...Object.fromEntries(
    ['2.1', '3.0', '3.1', '4.0', '4.1', '5.0', '5.1', '6.0', '6.1', '7.0', '7.1'].map((layout) => [
      `analog-surround-${layout.replace('.', '')}`,
      `Analog Surround ${layout}`,
    ]),
  ),
  'stereo-fallback': 'Stereo',
  'mono-fallback': 'Mono',
  'multichannel-output': 'Multichannel',
  'multichannel-input': 'Multichannel',
  'gaming-headset-chat': 'Chat',
  'gaming-headset-game': 'Game',
  'hdmi-stereo': 'Digital Stereo (HDMI)',
  'hdmi-surround-51': 'Digital Surround 5.1 (HDMI)',
  'iec958-stereo': 'Digital Stereo (IEC958)',
  'iec958-ac3-surround-40': 'Digital Surround 4.0 (IEC958/AC3)',
  'iec958-ac3-surround-51': 'Digital Surround 5.1 (IEC958/AC3)',
  'iec958-dts-surround-51': 'Digital Surround 5.1 (IEC958/DTS)',
});

const duplex = (name: string): string => `output:${name}+input:${name}`;

export const PROFILE_LABELS: ReadonlyMap<string, string> = table({
  [duplex('analog-stereo')]: 'Analog Stereo Duplex',
  [duplex('analog-mono')]: 'Analog Mono Duplex',
  [duplex('analog-stereo-headset')]: 'Headset',
  [duplex('analog-stereo-speakerphone')]: 'Speakerphone',
  [duplex('iec958-stereo')]: 'Digital Stereo Duplex (IEC958)',
  [duplex('unknown-stereo')]: 'Stereo Duplex',
  'output:multichannel-output+input:multichannel-input': 'Multichannel Duplex',
  'output:analog-output-surround71+output:analog-output-chat+input:analog-input': 'Mono Chat + 7.1 Surround',
});

/** Of several equal texts, each gets its number among them, from 1. Others get none. */
export function ordinalsOf(texts: readonly string[]): (number | undefined)[] {
  return texts.map((text, at) =>
    texts.indexOf(text) === texts.lastIndexOf(text)
      ? undefined
      : texts.slice(0, at + 1).filter((other) => other === text).length,
  );
}
