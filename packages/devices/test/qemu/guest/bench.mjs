import { debian, Desk, ours, referencePath, until } from '@pipeloom/testkit';

export const rule = (match, props) =>
  `{ matches = [ { ${match} } ] actions = { update-props = { ${props} } } }`;

/** Nothing is timed, and emulated floating point can be too slow for the default resampler to keep up with a card. */
const SLOW_MACHINE = rule(
  'node.name = "~alsa_"',
  'api.alsa.headroom = 16384, audio.format = S16LE, resample.quality = 0',
);

/** A desk with the machine's own cards. */
export class Bench extends Desk {
  /** Those that have not been closed. One whose set-up has failed may still hold a card. */
  static open = new Set();

  /** `pipeloom up`, after `start`. */
  up;

  /** @param rules of `monitor.alsa.rules`. Without them the config is the stock one. */
  constructor(rules) {
    super();
    Bench.open.add(this);
    this.env.PIPELOOM_DEVICE_ROOT = '/';
    this.env.ACP_PATHS_DIR = referencePath('usr/share/alsa-card-profile/mixer/paths');
    this.env.ACP_PROFILES_DIR = referencePath('usr/share/alsa-card-profile/mixer/profile-sets');
    if (rules) this.dropIn('wireplumber.conf', `monitor.alsa.rules = [ ${SLOW_MACHINE} ${rules.join(' ')} ]`);
    else delete this.env.PIPEWIRE_VM;
  }

  /** For a job that listens from outside the server: real-time threads would leave its recorder no time. */
  useLongCycles() {
    this.dropIn(
      'pipewire.conf',
      'context.properties = { default.clock.min-quantum = 8192, default.clock.max-quantum = 8192 }',
    );
  }

  async start() {
    this.up = this.spawn(ours('pipeloom'), ['up'], { notifies: true });
    this.keepRunning();
    await this.up.ready();
  }

  close() {
    Bench.open.delete(this);
    return super.close();
  }

  /** Plays half of full scale as the client `level`. It never ends, and a gap in emulated sound does not change its peak. */
  playLevel(...args) {
    const level = this.write('level.raw', Buffer.from(new Int16Array(48_000 * 2).fill(16_384).buffer));
    const repeat = { name: 'a player', argv: ['/bin/sh', '-c', 'while cat "$0"; do :; done | "$@"', level] };
    return this.spawn(repeat, [...debian('pacat').argv, '--client-name=level', '--rate=48000', ...args]);
  }

  async names(what) {
    return (await this.pactl('list', 'short', what)).split('\n').map((line) => line.split('\t')[1]);
  }

  named(what, part) {
    return until(part, async () => (await this.names(what)).find((name) => name?.includes(part)));
  }

  async volumeOf(sink) {
    return /(\d+)%/.exec(await this.pactl('get-sink-volume', sink))[1];
  }
}
