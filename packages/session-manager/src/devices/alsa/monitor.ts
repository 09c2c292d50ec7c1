// Gives each sound card a Device, and each Device the nodes of its profile.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Global, GlobalOf } from '@pipeloom/client';
import { applyRules, logger } from '@pipeloom/context';
import { Device, type InterfaceSpec, Node } from '@pipeloom/protocol';
import {
  type Dict,
  dictBool,
  type DictInit,
  dictInt,
  dictOf,
  dictPick,
  get,
  jsonToDict,
  ParamId,
  ProfileKey,
  tryParseJson,
} from '@pipeloom/spa';
import { messageOf } from '@pipeloom/sys-native';
import { CardPolicy } from '../card-policy.js';
import type { MonitorContext } from '../monitor.js';
import { describeCard } from './card-names.js';
import { listCards, watchCards } from './watch-cards.js';

const log = logger('s-monitors');
const FACTORY = 'api.alsa.acp.device';

type Card = GlobalOf<'Device'>;

export async function monitorAlsa(context: MonitorContext): Promise<{ close(): void }> {
  const monitor = new AlsaMonitor(context);
  await monitor.settled();
  return monitor;
}

class AlsaMonitor {
  readonly #context: MonitorContext;
  readonly #root: string;
  readonly #stops: (() => void)[];
  readonly #cardPolicy: CardPolicy;
  /** What has been asked for and is not in the view yet. */
  readonly #coming = new Map<string, Promise<void>>();
  /** What could not be made. It is tried again when device files or the profile change. */
  readonly #failed = new Set<string>();

  constructor(context: MonitorContext) {
    const { view, policy } = context;
    this.#context = context;
    this.#root = policy.config.source.env.PIPELOOM_DEVICE_ROOT ?? '/';
    this.#cardPolicy = new CardPolicy(context, this.#cards);
    const retry = (): void => {
      this.#failed.clear();
      this.#findCards();
      this.#tendCards();
    };
    const tend = (object: Global): unknown => object.kind === 'Device' && this.#tendCards();
    this.#stops = [
      watchCards(this.#root, retry).close,
      view.listen({
        added: tend,
        changed: (object, { params }) => (params.includes(ParamId.Profile) ? retry() : tend(object)),
      }),
    ];
    retry();
  }

  async settled(): Promise<void> {
    for (let rounds = 0; rounds < 2 || this.#coming.size > 0; rounds++) {
      await Promise.all(this.#coming.values());
      await this.#context.view.settled();
    }
  }

  close(): void {
    for (const stop of this.#stops) stop();
  }

  get #cards(): Card[] {
    return this.#context.view.all('Device').filter(({ props }) => props.get('factory.name') === FACTORY);
  }

  #findCards(): void {
    for (const card of listCards(this.#root)) {
      if (this.#cards.some(({ props }) => dictInt(props, 'api.alsa.card') === card)) continue;
      const described = dictOf(cardIdentity(this.#root, card), describeCard(this.#root, card));
      const name = described.get('device.name') ?? '';
      const isTaken = this.#cards.some(({ props }) => props.get('device.name') === name);
      const usual = {
        'factory.name': FACTORY,
        'api.alsa.card': card,
        'device.api': 'alsa',
        'media.class': 'Audio/Device',
      };
      this.#create(
        `card ${card}`,
        'spa-device-factory',
        Device,
        dictOf(described, usual, { 'device.name': isTaken ? `${name}.${card + 1}` : name }),
      );
    }
  }

  #tendCards(): void {
    const { view } = this.#context;
    for (const card of this.#cards) {
      // The volume is set first, so that no sound comes out at the card's own.
      if (!this.#cardPolicy.review(card)) continue;
      const present = view.all('Node').filter(({ props }) => dictInt(props, 'device.id') === card.id);
      for (const [device, text] of get.pairs(card.params.get(ParamId.Profile)?.[0], ProfileKey.info) ?? []) {
        if (present.some(({ props }) => props.get('card.profile.device') === device)) continue;
        const props = nodePropsFor(card, jsonToDict(tryParseJson(get.string(text))));
        this.#create(`node ${device} of card ${card.serial}`, 'adapter', Node, props);
      }
    }
  }

  #create(key: string, factory: string, spec: InterfaceSpec, given: Dict): void {
    const { view, policy } = this.#context;
    if (this.#coming.has(key) || this.#failed.has(key)) return;
    const props = applyRules(policy.config.rules('monitor.alsa.rules'), given);
    if (dictBool(props, spec === Node ? 'node.disabled' : 'device.disabled')) return;
    const proxy = view.core.createObject(factory, spec, dictOf(props, { 'object.linger': true }));
    const made = async (): Promise<void> => {
      try {
        await proxy.bound();
        await view.settled();
      } catch (error) {
        this.#failed.add(key);
        if (view.core.isOpen)
          log.warn(
            `cannot use ${props.get('node.name') ?? props.get('device.name') ?? key}: ${messageOf(error)}`,
          );
      }
      proxy.destroy();
      this.#coming.delete(key);
      // The profile may have changed twice meanwhile.
      if (view.core.isOpen) this.#tendCards();
    };
    this.#coming.set(key, made());
  }
}

/** What rules may match before the card is open. */
function cardIdentity(root: string, card: number): DictInit {
  const path = join(root, 'proc/asound/cards');
  const [, name, longName] =
    new RegExp(`^ *${card} \\[.*? - (.*)\\n +(.*)`, 'm').exec(
      existsSync(path) ? readFileSync(path, 'utf8') : '',
    ) ?? [];
  return { 'api.alsa.card.name': name, 'api.alsa.card.longname': longName, 'alsa.card_name': name };
}

function nodePropsFor({ id, props }: Card, own: Dict): Dict {
  const isSink = own.get('media.class') === 'Audio/Sink';
  const mapping = own.get('device.profile.name') ?? '';
  // Microphones drive before speakers, and what is plugged in is preferred to what is built in.
  const base =
    (isSink ? 1000 : 2000) +
    (props.get('device.bus') === 'usb' ? 100 : 0) -
    (mapping.startsWith('hdmi') ? 300 : 0);
  const priority = base + (mapping.startsWith('analog') ? 9 : 0);
  return dictOf(
    dictPick(props, ['alsa.card', 'alsa.card_name', 'api.alsa.card.name', 'device.bus', 'device.icon-name']),
    own,
    {
      'node.name': `${props.get('device.name')?.replace(/^alsa_card/, isSink ? 'alsa_output' : 'alsa_input') ?? ''}.${mapping}`,
      'node.description': `${props.get('device.description') ?? ''} ${own.get('device.profile.description') ?? ''}`,
      'node.nick': props.get('device.nick'),
      'device.id': id,
      'priority.session': priority,
      'priority.driver': priority,
    },
  );
}
