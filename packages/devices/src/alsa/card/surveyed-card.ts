import type { RouteChoice } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import type { DeviceHost } from '../../seam/device.js';
import type { CardHardware } from './hardware.js';
import { DISABLE_PATHS, IGNORE_DECIBELS, SOFT_MIXER } from './keys.js';
import type { MixerUse } from './level/path-controls.js';
import { Router } from './level/router.js';
import { SparedVolumes } from './level/spared-volumes.js';
import { Switchboard } from './level/switchboard.js';
import { Retry } from './retry.js';
import { SleepWatch } from './sleep-watch.js';
import type { Survey } from './survey.js';

/** Drivers restore or reset their controls before programs run again, or soon after. */
const RESUME_MS = 1000;

type Hardware = Pick<CardHardware, 'number' | 'props' | 'explain' | 'refresh' | 'reload'>;

/** Carries out the choice of profile, ports and levels on a card whose layout is known, and upholds it. */
export class SurveyedCard {
  readonly survey: Survey;
  readonly board: Switchboard;
  readonly router: Router;
  /** An index of the survey's profiles. */
  active = 0;
  readonly #hardware: Hardware;
  readonly #host: DeviceHost;
  readonly #sleep = new SleepWatch();
  readonly #retry: Retry;
  readonly #spared: SparedVolumes;
  /** What has failed since the last choice. */
  #failure: unknown;
  #endDistrust: (() => void) | undefined;

  constructor(hardware: Hardware, survey: Survey, host: DeviceHost) {
    const { props } = hardware;
    const selectsPaths = survey.source?.needsSelect === true || !DISABLE_PATHS.read(props);
    this.survey = survey;
    this.#hardware = hardware;
    this.#host = host;
    this.#retry = new Retry(host.guard, () => this.#tryAgain());
    const use: MixerUse = {
      ports: survey.layout.ports,
      userElements: survey.userElements,
      isSoft: SOFT_MIXER.read(props) ?? false,
      ignoresDecibels: IGNORE_DECIBELS.read(props) ?? false,
      selectsPaths,
      explain: (reason, isWarning) => hardware.explain(reason, isWarning),
    };
    this.#spared = new SparedVolumes(use, () => hardware.refresh());
    this.board = new Switchboard({
      selectsPaths,
      spared: this.#spared,
      run: (action) => host.guard.run(action),
      follow: () => this.follow(false),
      refresh: () => hardware.refresh(),
      publish: host.changed,
      nodeOf: (mapping) => host.nodeOf(survey.mappings.indexOf(mapping)),
      failed: (error) => {
        this.#failure = error;
        this.#retry.failed(error, `that part of hw:${hardware.number} is silent, and is tried again`);
      },
    });
    this.router = new Router(use, this.board);
  }

  /** A daemon that was killed may have left the card in another profile. */
  start(): void {
    this.router.setProfile([], this.#entrance());
  }

  selectProfile(index: number): void {
    if (index === this.active) return;
    this.#begin();
    const before = this.active;
    this.active = index;
    try {
      this.router.setProfile(this.survey.profiles[index]?.mappings ?? [], this.#entrance());
    } catch (error) {
      this.active = before;
      throw error;
    }
  }

  selectRoute(choice: RouteChoice): void {
    const port = this.survey.layout.ports[choice.index];
    if (!port) throw new SystemError('EINVAL', 'the card has no such route');
    this.#begin();
    this.router.setRoute(port, choice.keepsRoute ? undefined : this.survey.mappings[choice.device], choice);
  }

  /** Rejects if the card has refused a part of the last choice. */
  async settled(): Promise<void> {
    await this.board.settled();
    if (this.#failure) throw this.#failure as Error;
  }

  /** Catches up with what has happened to the mixer. */
  follow(hasResumed: boolean): void {
    if (this.#sleep.hasSlept() || hasResumed) this.#restore();
    if (this.board.follow()) this.#host.changed();
    this.board.advance();
  }

  /** Leaves the mixer to whoever uses the card next. No node of the card may still run. */
  close(): void {
    this.#hardware.refresh();
    this.#spared.watch(() => this.survey.layout.close?.());
    this.#spared.restoreAll();
  }

  #begin(): void {
    this.follow(false);
    this.#failure = undefined;
  }

  #restore(): void {
    this.board.trustsMixer = false;
    this.#endDistrust?.();
    this.#endDistrust = this.#host.guard.after(RESUME_MS, () => (this.board.trustsMixer = true));
    const [leave, enter] = [this.#entrance(0), this.#entrance()];
    this.board.reset(
      enter &&
        (() => {
          leave?.();
          enter();
        }),
    );
    this.#hardware.reload();
  }

  #tryAgain(): Promise<void> {
    this.#hardware.reload();
    this.board.retry();
    return this.board.settled().then(() => void (this.#retry.isPending || this.#retry.succeeded()));
  }

  #entrance(index: number = this.active): (() => void) | undefined {
    const { layout, profiles } = this.survey;
    const own = layout.profiles.find((each) => each === profiles[index]);
    return layout.enter && (() => layout.enter?.(own ?? (index === 0 ? 'off' : 'pro-audio')));
  }
}
