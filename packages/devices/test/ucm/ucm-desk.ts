import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { childrenOf, type Child, Desk, type Printed, startUp, until } from '@pipeloom/testkit';
import { type CardModel, MockCard } from '../mock-card/index.js';

const TONE = 20 * Math.log10(0.5);
/** For `playTone`, whose two seconds of buffer would delay each change. */
export const QUICK = '--latency-msec=100';

/** A server with mock cards, whose objects are named by the ends of their names. */
export class UcmDesk extends Desk {
  #up: Child | undefined;

  get log(): string {
    return this.#up?.stderr ?? '';
  }

  /** @param rules for `monitor.alsa.rules` */
  async start(model: CardModel, rules: string = ''): Promise<MockCard> {
    const card = await MockCard.plugInto(this, model);
    // The headroom outlasts a busy test machine.
    const roomy = rule('node.name = "~alsa_"', 'api.alsa.headroom = 8192');
    this.dropIn('wireplumber.conf', `monitor.alsa.rules = [ ${roomy} ${rules} ]`);
    this.#up = await startUp(this, { env: card.env });
    return card;
  }

  /** All of it, as text. */
  savedState(): string {
    const folder = join(this.env.XDG_STATE_HOME ?? '', 'pipeloom');
    const names = existsSync(folder) ? readdirSync(folder) : [];
    return names.map((name) => readFileSync(join(folder, name), 'utf8')).join();
  }

  signalDaemon(signal: NodeJS.Signals): void {
    const pid = childrenOf(this.#up?.pid ?? NaN).get('daemon');
    if (pid === undefined) throw new Error('there is no daemon');
    process.kill(pid, signal);
  }

  /** Waits until a socket has played the tone of `playTone` at a volume, and returns the loudest that it has been. */
  async hears(card: MockCard, socket: string, percent: number, since: number): Promise<number> {
    await until(`${socket} at ${percent} %`, () =>
      card
        .levels(socket, since)
        .some(({ decibels }) => Math.abs(decibels - TONE - decibelsOf(percent)) < 0.1),
    );
    return card.loudest(socket, since) - TONE;
  }

  /** Takes the one card out, and puts another in. */
  async replace(old: MockCard, model: CardModel, atOnce?: (card: MockCard) => void): Promise<MockCard> {
    old.unplug();
    await until('the card to go', async () => (await this.list('cards')).length === 0);
    const card = await MockCard.prepare(this, model);
    card.plugIn();
    atOnce?.(card);
    return card;
  }

  async stop(): Promise<void> {
    await this.#up?.stop();
  }

  /** The one card that is plugged in, once it has a profile that matches. */
  card(profile: string | RegExp): Promise<Printed> {
    return until(`the profile ${String(profile)}`, async () => {
      const [card, ...others] = await this.list('cards').catch(() => []);
      const active = String(card?.active_profile);
      return (
        others.length === 0 &&
        (typeof profile === 'string' ? active === profile : profile.test(active)) &&
        card
      );
    });
  }

  async setProfile(profile: string): Promise<void> {
    await this.pactl('set-card-profile', String((await this.card(/./)).name), profile);
  }

  /** The whole name of a node such as `HiFi__Speaker__sink`, once it is there. */
  nameOf(end: string): Promise<string> {
    return until(`the node ${end}`, async () => {
      const nodes = await this.list(end.endsWith('source') ? 'sources' : 'sinks');
      return nodes.map(({ name }) => String(name)).find((name) => name.endsWith(end));
    });
  }
}

export function rule(match: string, props: string): string {
  return `{ matches = [ { ${match} } ] actions = { update-props = { ${props} } } }`;
}

/** The decibels of a volume in percent. */
export function decibelsOf(percent: number): number {
  return 60 * Math.log10(percent / 100);
}
