export {
  CardControl,
  type CardIdentity,
  type CardPcm,
  type Element,
  forgetCardDefinitions,
} from './control.js';
export { alsaVersion, type PcmCalls, pcmCalls } from './library.js';
export { Mixer, type MixerChoice, type MixerSwitch, type MixerVolume, type SimpleId } from './mixer.js';
export * from './pcm.js';
export { UcmError, UseCaseManager } from './ucm.js';
