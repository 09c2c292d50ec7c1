// Keys and sections whose readers do not declare them yet.
import { declareKey, type KeyScope, kind, type ValueKind } from '@pipeloom/spa';
import { declareObject, declareProperties, declareRules } from './declare.js';

const { text: ANY, boolean: BOOLEAN, fraction: FRACTION, integer, number, listOf, oneOf } = kind;
const RATE = integer(1, 1_536_000);
const QUANTUM = integer(1, 65_536);
const COUNT = integer(0, 2 ** 31 - 1);

function keys(scope: KeyScope, ...rows: (readonly [ValueKind<unknown>, string])[]): void {
  for (const [each, names] of rows)
    for (const name of names.trim().split(/\s+/)) declareKey(scope, name, each);
}

keys(
  'context',
  [RATE, 'default.clock.rate'],
  [listOf(RATE), 'default.clock.allowed-rates'],
  [
    QUANTUM,
    `default.clock.quantum default.clock.min-quantum default.clock.max-quantum default.clock.quantum-limit
       default.clock.quantum-floor`,
  ],
  [
    COUNT,
    'default.video.width default.video.height default.video.rate.num default.video.rate.denom cpu.max-align',
  ],
  [integer(1, 1024), 'link.max-buffers'],
  [integer(-1, 99), 'loop.rt-prio context.num-data-loops'],
  [
    BOOLEAN,
    `core.daemon clock.power-of-two-quantum settings.check-quantum settings.check-rate support.dbus mem.allow-mlock
       mem.warn-mlock mem.mlock-all cpu.zero.denormals context.modules.allow-empty loop.cancel`,
  ],
  [
    ANY,
    `core.name remote.name remote.intention cpu.vm.name vm.overrides library.name.system loop.class thread.affinity
       context.data-loop.library.name.system context.data-loops`,
  ],
);

keys(
  'object',
  [FRACTION, 'node.latency node.max-latency node.rate'],
  [integer(0, 65_536), 'node.force-quantum api.alsa.period-size api.alsa.headroom api.alsa.period-num'],
  [integer(0, 1_536_000), 'node.force-rate audio.rate'],
  [integer(0, 64), 'audio.channels'],
  [integer(-(2 ** 31), 2 ** 31 - 1), 'priority.session priority.driver'],
  [integer(0, 15), 'resample.quality'],
  [number(0, 2 ** 31 - 1), 'session.suspend-timeout-seconds'],
  [number(0, 1000), 'channelmix.min-volume channelmix.max-volume channelmix.rear-delay'],
  [number(0, 100_000), 'channelmix.lfe-cutoff channelmix.fc-cutoff'],
  [oneOf('none', 'simple', 'psd'), 'channelmix.upmix-method'],
  [
    BOOLEAN,
    `node.autoconnect node.exclusive node.dont-reconnect node.dont-move node.dont-fallback node.linger node.disabled
       node.always-process node.want-driver node.pause-on-idle node.suspend-on-idle node.lock-quantum node.lock-rate
       node.virtual node.driver node.freewheel node.async object.linger device.disabled stream.dont-remix
       stream.capture.sink stream.monitor resample.disable resample.peaks channelmix.disable channelmix.normalize
       channelmix.mix-lfe channelmix.upmix channelmix.lock-volumes monitor.channel-volumes monitor.passthrough
       state.restore-props state.restore-target api.alsa.disable-mmap api.alsa.disable-batch api.alsa.soft-mixer
       api.alsa.use-acp api.alsa.use-ucm api.alsa.use-chmap api.alsa.ignore-dB api.alsa.disable-tsched
       api.alsa.htimestamp`,
  ],
  [
    ANY,
    `node.name node.nick node.description node.group node.sync-group node.link-group node.passive node.target node.id
       target.object factory.name factory.id object.path object.id object.serial media.class media.name media.role
       media.type media.category media.title audio.format audio.position audio.channel audio.allowed-rates
       application.name application.id application.icon application.icon-name application.process.binary
       application.process.id application.process.user application.process.host client.api client.name client.id
       device.name device.nick device.description device.profile device.api device.id device.bus device.class
       device.form-factor device.product.name device.vendor.name port.name port.alias port.id clock.name clock.id
       api.alsa.path api.alsa.card api.alsa.card.name api.alsa.pcm.card api.alsa.pcm.stream alsa.card_name alsa.name
       adapter.auto-port-config dither.method dither.noise pipewire.access`,
  ],
);

keys('object', [ANY, 'pipeloom.driver.patience-ms']);

const WP = ['wireplumber.conf'] as const;
declareRules('node.rules', ['pipewire.conf'], ['object']);
declareRules('device.rules', ['pipewire.conf'], ['object']);
declareRules('monitor.alsa.rules', WP, ['object']);
declareObject('monitor.alsa.properties', WP);
keys('module.rt.args', [integer(0, 99), 'rt.prio']);
