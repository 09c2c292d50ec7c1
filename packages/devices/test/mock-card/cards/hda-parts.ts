// What the kernel's HD Audio drivers make of the usual codecs.
import type { ControlFacts, PcmFacts } from '../../../src/alsa/report/facts.js';
import type { CardModel, Socket } from '../model.js';
import { capture, channelMaps, choice, eld, fader, faders, iec958, jack, onPci, playback } from './parts.js';
import { type Scale, steps, toggle, volume } from './parts.js';

export const REALTEK_OUTPUT: Scale = steps(87, -65.25, 0.75);
export const REALTEK_CAPTURE: Scale = steps(63, -17.25, 0.75);

const SURROUND = ['FL FR', 'FL FR RL RR', 'FL FR RL RR FC LFE', 'FL FR RL RR FC LFE SL SR'];
const WIDE = { formats: ['S16_LE', 'S32_LE'], rates: [44_100, 48_000, 96_000, 192_000] };
const DIGITAL = { ...WIDE, rates: [32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000] };

/** @param codec such as `Realtek ALC295`, with its vendor's and its own id */
export function intelHda(codec: string, codecId: string): Pick<CardModel, 'identity' | 'parents'> {
  const identity = {
    id: 'PCH',
    driver: 'HDA-Intel',
    name: 'HDA Intel PCH',
    longName: 'HDA Intel PCH at 0xf7f10000 irq 130',
    mixerName: codec,
    components: `HDA:${codecId},10280a1f,00100002`,
  };
  return { identity, parents: onPci('00:1f.3', '8086:a348', 'snd_hda_intel') };
}

export function analogPcms(chip: string, mostChannels: number = 2): PcmFacts[] {
  const maps = SURROUND.slice(0, mostChannels / 2);
  const channels = maps.map((map) => map.split(' ').length);
  return [
    playback(0, `${chip} Analog`, { ...WIDE, channels, channelMaps: channelMaps('fixed', ...maps) }),
    capture(0, `${chip} Analog`, { ...WIDE, channelMaps: channelMaps('fixed', 'FL FR') }),
  ];
}

export function spdifPcm(chip: string): PcmFacts {
  return playback(1, `${chip} Digital`, { ...DIGITAL, channelMaps: channelMaps('fixed', 'FL FR') });
}

/** The status bits and the switch of one digital output. */
export function digitalControls(index: number): ControlFacts[] {
  return [
    iec958('Playback Con Mask', [0x0f, 0xff], { index, isWritable: false }),
    iec958('Playback Pro Mask', [0x0f], { index, isWritable: false }),
    iec958('Playback Default', [0x04], { index }),
    toggle('IEC958 Playback Switch', 1, { index }),
  ];
}

/** The outputs of an HDMI codec, with eight channels each. Their sockets are `hdmi`, `hdmi2` and so on. */
export function hdmi(...devices: number[]): Required<Pick<CardModel, 'pcms' | 'controls' | 'sockets'>> {
  const maps = ['FL FR', 'FL FR LFE', 'FL FR RL RR', 'FL FR LFE FC RL RR', 'FL FR LFE FC RL RR RLC RRC'];
  const shape = { ...DIGITAL, channels: [2, 4, 6, 8], channelMaps: channelMaps('free', ...maps) };
  const socket = (device: number, index: number): Socket => ({
    pcm: device,
    through: [`IEC958 Playback Switch${index ? `,${index}` : ''}`],
    jack: `HDMI/DP,pcm=${device} Jack`,
    eld: `ELD@${device}`,
  });
  return {
    pcms: devices.map((device, index) => playback(device, `HDMI ${index}`, shape)),
    controls: devices.flatMap((device, index) => [
      jack(`HDMI/DP,pcm=${device}`),
      ...digitalControls(index),
      eld(device),
    ]),
    sockets: Object.fromEntries(
      devices.map((device, index) => [`hdmi${index ? index + 1 : ''}`, socket(device, index)]),
    ),
  };
}

/** Enabled, as the driver starts: the codec then silences the other outputs while headphones are in. */
export const AUTO_MUTE: ControlFacts = choice('Auto-Mute Mode', ['Disabled', 'Enabled'], 1);

export const MIC_LED: ControlFacts = choice(
  'Mic Mute-LED Mode',
  ['On', 'Off', 'Follow Capture', 'Follow Mute'],
  3,
);

export function autoMutedBy(headphoneJack: string): Pick<Socket, 'unless'> {
  return { unless: { 'Auto-Mute Mode': 'Enabled', [headphoneJack]: true } };
}

export function boost(input: string): ControlFacts {
  return volume(`${input} Boost Volume`, 2, steps(3, 0, 10), { values: [0, 0] });
}

/** The way from an input straight to the outputs. It starts shut. */
export function loopback(input: string): ControlFacts[] {
  return fader(`${input} Playback`, 2, steps(31, -34.5, 1.5)).map((each) => ({ ...each, values: [0, 0] }));
}

/** An output of the analog PCM, behind Master and these controls. */
export function output(through: readonly string[], more: Partial<Socket> = {}): Socket {
  return { pcm: 0, channels: [0, 1], through: [...faders('Master Playback'), ...through], ...more };
}

/** An input of the analog PCM, behind its boost and Capture. */
export function input(name: string, more: Partial<Socket> = {}): Socket {
  return { pcm: 0, captures: true, through: [`${name} Boost Volume`, ...faders('Capture')], ...more };
}

/** An input that an item of `selector` chooses. */
export function chosenInput(selector: string, name: string, jackName?: string): Socket {
  return input(name, { when: { [selector]: name }, ...(jackName && { jack: `${jackName} Jack` }) });
}
