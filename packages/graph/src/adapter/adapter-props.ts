// What an adapter's Props param holds, and the rules for changing it.
import { logger } from '@pipeloom/context';
import { type Dict, dictOf, get, type ObjectPod, ObjectType, ParamId, pod, PropKey } from '@pipeloom/spa';
import { SystemError } from '@pipeloom/sys-native';
import { settingsToPod } from './prop-info.js';
import { readProps } from './read-props.js';
import { conversionSettings, LOCK_VOLUMES, RESAMPLE_DISABLE } from './settings.js';
import { Volumes } from './volumes.js';

const log = logger('spa.audioadapter');

const LOCKED = `the volume is locked by ${LOCK_VOLUMES.name}`;
/** In one error. */
const MAX_PROBLEMS = 4;

export class AdapterProps {
  readonly volumes: Volumes = new Volumes();
  /** What the endpoint shows and reads itself, by group: PropInfo params, and a Props param with their values. */
  readonly controls: Map<string, { readonly infos: readonly ObjectPod[]; readonly values: ObjectPod }> =
    new Map();
  readonly #nodeProps: () => Dict;
  #settings: Dict = new Map();

  constructor(nodeProps: () => Dict) {
    this.#nodeProps = nodeProps;
  }

  /** The node's properties, with the settings that Props have changed. */
  get current(): Dict {
    return this.#settings.size === 0 ? this.#nodeProps() : dictOf(this.#nodeProps(), this.#settings);
  }

  get controlInfos(): ObjectPod[] {
    return [...this.controls.values()].flatMap(({ infos }) => infos);
  }

  get nodeName(): string {
    return this.#nodeProps().get('node.name') ?? 'a node';
  }

  /** The changed settings that a converter is built from. */
  get conversion(): [string, string][] {
    return conversionSettings(this.#settings);
  }

  /**
   * Clients send many members at once. So all that can take effect does, and the error for the rest is returned.
   * @param rateProblem says why the node cannot go on without its resampler, if the properties disable that
   */
  take(param: ObjectPod, rateProblem: (props: Dict) => string | undefined): SystemError | undefined {
    const { settings, problems } = readProps(param, this.controlInfos);
    const needed = rateProblem(dictOf(this.current, settings));
    if (needed !== undefined && settings.delete(RESAMPLE_DISABLE.name)) problems.push(needed);

    // One param may unlock and set a volume, or set one and lock it.
    const wasLocked = this.#isLocked;
    this.#settings = dictOf(this.#settings, settings);
    const isMet = this.volumes.update(param, this.current, wasLocked && this.#isLocked);

    const messages = problems.slice(0, MAX_PROBLEMS);
    // Soft volumes come from the node's device, which would take a refusal for a broken node.
    if (!isMet && get.property(param, PropKey.softVolumes))
      log.warn(`${this.nodeName} does not follow the volume of its device: ${LOCKED}`);
    else if (!isMet) messages.push(LOCKED);
    if (messages.length === 0) return undefined;
    return new SystemError(problems.length > 0 ? 'EINVAL' : 'EPERM', messages.join('; '));
  }

  /** A lock holds what a stream opens with, since full volume would be louder than was chosen. It allows no boost. */
  takeStartVolumes(param: ObjectPod): void {
    this.volumes.update(param, this.current, false);
    if (this.#isLocked && this.volumes.dropBoost())
      log.warn(`${this.nodeName} does not get a volume above 100 %: ${LOCKED}`);
  }

  params(): ObjectPod[] {
    const values = { ...this.volumes.values(), [PropKey.params]: settingsToPod(this.current) };
    const own = pod.object(ObjectType.Props, ParamId.Props, values);
    return [own, ...Array.from(this.controls.values(), (group) => group.values)];
  }

  get #isLocked(): boolean {
    return LOCK_VOLUMES.read(this.current) ?? false;
  }
}
