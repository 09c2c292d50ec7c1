// The steps of device policy. In each list, the first step that has an answer decides.
import type { Features } from '../../config/features.js';
import { findBestProfile } from './steps/find-best-profile.js';
import { findBestRoute } from './steps/find-best-route.js';
import { findChosenProfile } from './steps/find-chosen-profile.js';
import { findDefaultVolume } from './steps/find-default-volume.js';
import { findDefinedProfile } from './steps/find-defined-profile.js';
import { findFormerVolume } from './steps/find-former-volume.js';
import { findPluggedRoute } from './steps/find-plugged-route.js';
import { findPreferredProfile } from './steps/find-preferred-profile.js';
import { findPresentRoute } from './steps/find-present-route.js';
import { findSavedProfile } from './steps/find-saved-profile.js';
import { findSavedRoute } from './steps/find-saved-route.js';
import { findSavedVolume } from './steps/find-saved-volume.js';
import type { Finding, ProfileStep, RouteStep, Step, VolumeStep } from './steps/step.js';

export const PROFILE_STEPS: readonly ProfileStep[] = [
  findChosenProfile,
  findDefinedProfile,
  findSavedProfile,
  findPreferredProfile,
  findBestProfile,
];
export const ROUTE_STEPS: readonly RouteStep[] = [
  findSavedRoute,
  findPluggedRoute,
  findPresentRoute,
  findBestRoute,
];
export const VOLUME_STEPS: readonly VolumeStep[] = [findSavedVolume, findFormerVolume, findDefaultVolume];

export interface Decision<Choice> extends Finding<Choice> {
  /** The name of the step that decided. */
  readonly step: string;
}

export function choose<Query, Choice>(
  steps: readonly Step<Query, Choice>[],
  query: Query,
  features: Features,
): Decision<Choice> | undefined {
  for (const step of steps) {
    const finding = features.has(step.feature) ? step.find(query) : undefined;
    if (finding) return { ...finding, step: step.name };
  }
  return undefined;
}
