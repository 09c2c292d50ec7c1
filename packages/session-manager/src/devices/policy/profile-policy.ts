import type { FormerNames } from '@pipeloom/devices';
import {
  activeProfileIn,
  type ActiveProfile,
  Availability,
  type ObjectPod,
  type Profile,
  profileChoiceToPod,
  profilesIn,
  routesIn,
} from '@pipeloom/spa';
import { choose, PROFILE_STEPS } from './choose.js';
import { headphonesFor, inputsOf, keepingInputs } from './profile-kin.js';
import type { Reasons } from './reasons.js';
import type { Recall } from './recall.js';
import type { Device, Rules } from './slots.js';
import { DEFINED_PROFILE } from './steps/find-defined-profile.js';
import type { ProfileWish } from './steps/step.js';

/** What the last review saw. Numbers are indexes of profiles. */
export interface ProfileSeen {
  readonly usable: readonly number[];
  /** Those of `usable` that are known to have something plugged in. */
  readonly plugged: readonly number[];
  readonly active: number | undefined;
  /** The `save` of the active one. */
  readonly isSaved: boolean;
  /** The one that the device was asked for, until it has it. */
  readonly asked?: number | undefined;
  /** The last that somebody else has set, with `save` or without. */
  readonly wish?: ProfileWish | undefined;
}

export interface PolicyParts {
  readonly device: Device;
  readonly rules: Rules;
  readonly recall: Recall;
  readonly reasons: Reasons;
  readonly former: FormerNames | undefined;
}

/** Chooses a device's profile at first and whenever the usable ones change, and saves the user's choice. */
export class ProfilePolicy {
  seen: ProfileSeen | undefined;
  readonly #parts: PolicyParts;
  #isDue = false;

  constructor(parts: PolicyParts) {
    this.#parts = parts;
  }

  /** Whether the active profile is one that the user wants although nothing seems to be plugged in. */
  get isForced(): boolean {
    const wish = this.#wishes()[0];
    return wish?.isForced === true && wish.name === activeProfileIn(this.#parts.device.params)?.name;
  }

  /** Whether the user's last choice has no input, whatever the active profile has. */
  get isInputOff(): boolean {
    return this.#wantedInputs() === '';
  }

  /** Takes the present profile as somebody's choice, unless it is of no use. */
  adopt(): void {
    const active = activeProfileIn(this.#parts.device.params);
    const isOfUse = active && active.name !== 'off' && active.available !== Availability.no;
    if (isOfUse && !active.save) this.seen = this.#look();
  }

  /** Goes on from what another session manager has seen, and saves the user's choice again. */
  resume(seen: ProfileSeen | undefined): void {
    this.seen = seen;
    const active = activeProfileIn(this.#parts.device.params);
    if (active?.save && seen?.wish?.name === active.name) this.#parts.recall.saveProfile(seen.wish);
  }

  retry(): void {
    this.#isDue = true;
  }

  review(): ObjectPod | undefined {
    const [before, now] = [this.seen, this.#look()];
    const active = activeProfileIn(this.#parts.device.params);
    const asked = before?.asked === active?.index ? undefined : before?.asked;
    const isPicked = active !== undefined && isPick(active, before, now);
    this.seen = { ...now, asked: isPicked ? undefined : asked, wish: before?.wish };
    if (isPicked) this.#takePick(active, before, now);
    const isNewOffer = [now.usable, now.plugged].join(';') !== [before?.usable, before?.plugged].join(';');
    if (!isNewOffer && !isPicked && !this.#isDue) return undefined;
    this.#isDue = false;
    this.#followJacks(before ?? now, now);
    const index = this.#choose(now)?.index;
    if (index === undefined || index === active?.index) return undefined;
    this.seen = { ...this.seen, asked: index };
    return profileChoiceToPod({ index });
  }

  #look(): ProfileSeen {
    const { params } = this.#parts.device;
    const usable = profilesIn(params).filter(({ available }) => available !== Availability.no);
    const active = activeProfileIn(params);
    return {
      usable: usable.map(({ index }) => index),
      plugged: usable.flatMap(({ index, available }) => (available === Availability.yes ? index : [])),
      active: active?.index,
      isSaved: active?.save ?? false,
    };
  }

  #takePick({ index, name, save }: ActiveProfile, before: ProfileSeen | undefined, now: ProfileSeen): void {
    const saved = this.#parts.recall.profile();
    // The cable may have been pulled since the choice.
    const wasUnusable = before ? !before.usable.includes(index) : saved?.name === name && saved.isForced;
    const wish = { name, isForced: wasUnusable && !now.usable.includes(index) };
    this.seen = { ...now, wish };
    if (save) this.#parts.recall.saveProfile(wish);
  }

  /** Brings the user's choices up to date with what has been plugged in. */
  #followJacks(before: ProfileSeen, now: ProfileSeen): void {
    const { device, recall } = this.#parts;
    const profiles = profilesIn(device.params);
    const fresh = profiles.filter(
      ({ index }) => now.usable.includes(index) && !before.usable.includes(index),
    );
    const update = (wish: ProfileWish | undefined): ProfileWish | undefined => {
      const profile = profiles.find(({ name }) => name === wish?.name);
      const heir = profile && headphonesFor(profile, fresh, routesIn(device.params));
      if (heir) return { name: heir.name, isForced: false };
      // A jack that has been seen to work is believed from then on.
      const isDue = wish?.isForced && profile && now.usable.includes(profile.index);
      return isDue ? { name: profile.name, isForced: false } : undefined;
    };
    const [wish, saved] = [update(this.seen?.wish), update(recall.profile())];
    if (wish && this.seen) this.seen = { ...this.seen, wish };
    if (saved) recall.saveProfile(saved);
  }

  #choose(now: ProfileSeen): Profile | undefined {
    const { device, rules, recall, reasons } = this.#parts;
    const [chosen, saved] = [this.seen?.wish, recall.profile()];
    const forced = [chosen, saved].flatMap((wish) => (wish?.isForced ? wish.name : []));
    const all = profilesIn(device.params);
    const usable = all.filter(({ index, name }) => now.usable.includes(index) || forced.includes(name));
    const wanted = this.#named(this.#wishes()[0]?.name);
    const fitting = usable.some(({ index }) => index === wanted?.index)
      ? usable
      : keepingInputs(this.#wantedInputs(), usable, all);
    const query = {
      props: device.props,
      config: rules.config,
      usable: fitting,
      chosen: chosen?.name,
      saved: saved?.name,
      successorOf: (name: string) => this.#named(name)?.name,
    };
    const decision = choose(PROFILE_STEPS, query, rules.features);
    const limit = fitting.length < usable.length ? ", and that have the inputs of the user's choice" : '';
    if (decision) reasons.note('profile', `the profile ${decision.choice.name}`, decision, limit);
    return decision?.choice;
  }

  /** In the order of the steps. */
  #wishes(): ProfileWish[] {
    const name = DEFINED_PROFILE.read(this.#parts.device.props);
    const defined = name === undefined ? undefined : { name, isForced: false };
    return [this.seen?.wish, defined, this.#parts.recall.profile()].filter((wish) => wish !== undefined);
  }

  #named(name: string | undefined): Profile | undefined {
    if (name === undefined) return undefined;
    const profiles = profilesIn(this.#parts.device.params);
    return profiles.find((each) => each.name === name) ?? this.#parts.former?.profile(name, profiles);
  }

  #wantedInputs(): string | undefined {
    for (const { name } of this.#wishes()) {
      const profile = this.#named(name);
      if (profile) return inputsOf(profile);
      if (this.#parts.former?.lacksInput(name)) return '';
    }
    return undefined;
  }
}

/** Whether somebody else has set the profile since the last review. */
function isPick(active: ActiveProfile, before: ProfileSeen | undefined, now: ProfileSeen): boolean {
  if (active.save) return !before?.isSaved || before.active !== active.index;
  if (before?.active === undefined || [before.active, before.asked].includes(active.index)) return false;
  // A device leaves a profile by itself when it loses it.
  return now.usable.includes(before.active) || !before.usable.includes(before.active);
}
