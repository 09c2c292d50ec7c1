// One of the two servers that are compared, with a mock card of its own.
import { closeSync, constants, openSync, readdirSync, readFileSync, symlinkSync, writeSync } from 'node:fs';
import {
  type Child,
  childrenOf,
  compileLibrary,
  debian,
  Desk,
  referenceLibrary,
  shell,
} from '@pipeloom/testkit';
import { startDaemon, startPulseServer, startUp, until, type Vendor } from '@pipeloom/testkit';
import { type CardModel, MIDI_ONLY, MockCard, useSystemData } from '../mock-card/index.js';
import { Lingerer } from './lingerer.js';
import { type Listing, type View, viewOf } from './view.js';

/** The stock policy and the stock ALSA monitor, without D-Bus. */
const WIREPLUMBER = `
  wireplumber.profiles = { judge = { inherits = [ policy mixin.systemwide-session ] monitor.alsa = required } }
  override.context.spa-libs = {
    api.alsa.enum.udev = discovery
    api.alsa.* = alsa/libspa-alsa
    audio.convert.* = audioconvert/libspa-audioconvert
    support.* = support/libspa-support
  }`;

async function startReference(desk: Desk, card: MockCard): Promise<Child[]> {
  // Its daemon can crash in a call into the converter's plugin, which it unloads whenever the last node goes.
  const env = { ...card.env, PIPEWIRE_DLCLOSE: 'false', LD_PRELOAD: card.env.LD_PRELOAD?.split(' ').at(-1) };
  symlinkSync(await compileLibrary(new URL('discovery', import.meta.url)), desk.path('discovery.so'));
  await desk.run(shell('mkfifo cards.fifo'));
  desk.dropIn('wireplumber.conf', WIREPLUMBER);
  const daemon = await startDaemon(desk, 'debian', { env });
  const plugins = {
    SPA_PLUGIN_DIR: `${referenceLibrary('spa-0.2')}:${desk.root}`,
    MOCK_DISCOVERY: desk.path('cards.fifo'),
  };
  const manager = desk.spawn(debian('wireplumber'), ['--profile', 'judge'], { env: { ...env, ...plugins } });
  const pulse = await startPulseServer(desk, 'debian');
  await until('WirePlumber', async () =>
    (await desk.debian('pw-cli', 'info', 'all')).includes('session.services'),
  );
  return [daemon, manager, pulse];
}

/** Undefined unless every thread of the processes sleeps. Otherwise it changes whenever one of them has run. */
function restOf(pids: readonly number[]): string | undefined {
  const states = pids.flatMap((pid) =>
    readdirSync(`/proc/${pid}/task`).map((task) => readFileSync(`/proc/${pid}/task/${task}/status`, 'utf8')),
  );
  if (!states.every((state) => state.includes('State:\tS'))) return undefined;
  return states.map((state) => /^voluntary_ctxt_switches:.*/m.exec(state)?.[0]).join();
}

export class Side {
  readonly desk: Desk = new Desk();
  readonly #vendor: Vendor;
  readonly #lingerer = new Lingerer();
  #pids: number[] = [];
  #card: MockCard | undefined;

  constructor(vendor: Vendor) {
    this.#vendor = vendor;
  }

  get card(): MockCard {
    if (!this.#card) throw new Error('no card is plugged in');
    return this.#card;
  }

  async start(): Promise<void> {
    useSystemData(this.desk, true);
    const none = await MockCard.prepare(this.desk, MIDI_ONLY);
    this.#pids =
      this.#vendor === 'ours'
        ? [...childrenOf((await startUp(this.desk, { env: none.env })).pid).values()]
        : (await startReference(this.desk, none)).map(({ pid }) => pid);
    if (this.#vendor === 'debian') await this.#lingerer.start(this.desk);
  }

  async close(): Promise<void> {
    await this.desk.close();
    this.#lingerer.close();
  }

  /** @param name one that no earlier card had, so that nothing is saved for it */
  async plugIn(model: CardModel, name: string): Promise<void> {
    const path = `devices/platform/${name}`;
    const own = { path, subsystem: 'platform', attributes: {} };
    const parents = [
      ...model.parents.map((each) => ({ ...each, path: each.path.replace('devices', path) })),
      own,
    ];
    this.#card = await MockCard.plugInto(this.desk, { ...model, parents }, 0);
    this.#announce({
      'device.name': name,
      'device.api': 'alsa',
      'media.class': 'Audio/Device',
      'api.alsa.path': 'hw:0',
      'api.alsa.card': '0',
      'api.alsa.card.name': model.identity.name,
    });
    await this.#rest();
    await until('the card', async () => (await this.desk.list('cards')).length > 0);
  }

  async unplug(): Promise<void> {
    this.#announce({});
    this.card.unplug();
    await until('no card', async () => (await this.desk.list('cards')).length === 0);
  }

  /** What the server shows once it has nothing left to do. */
  async view(): Promise<View> {
    await this.#rest();
    return viewOf(JSON.parse(await this.desk.pactl('-f', 'json', 'list')) as Listing, this.card);
  }

  /** A message on its way would keep a thread awake. */
  async #rest(): Promise<void> {
    await until('the server to rest', () => {
      const first = restOf(this.#pids);
      return first !== undefined && first === restOf(this.#pids);
    });
    this.#lingerer.release();
  }

  #announce(props: Record<string, string>): void {
    if (this.#vendor === 'ours') return;
    // If WirePlumber has ended, nobody reads the FIFO, and a blocking open would stop this thread for good.
    const fd = openSync(this.desk.path('cards.fifo'), constants.O_WRONLY | constants.O_NONBLOCK);
    writeSync(fd, `${[0, ...Object.entries(props).flat()].join('\t')}\n`);
    closeSync(fd);
  }
}
