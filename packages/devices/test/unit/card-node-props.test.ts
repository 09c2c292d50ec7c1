import { expect, test } from '@jest/globals';
import { type DictInit, dictOf } from '@pipeloom/spa';
import { cardNodeProps } from '../../src/alsa/identity/node-props.js';
import { withDefaults } from '../../src/alsa/pcm/node-props.js';

const DEVICE = dictOf({
  'alsa.components': 'USB1234:00ab',
  'alsa.id': 'Card',
  'api.alsa.card.longname': 'Long',
  'api.alsa.card': 3,
  'device.nick': 'Card',
});
const gained = (node: DictInit, context: DictInit = {}) =>
  Object.fromEntries(cardNodeProps(dictOf({ 'priority.session': 1000 }, node), DEVICE, dictOf(context)));

test("a node has its card's labels, but not those that mean something else on a node", () => {
  expect(gained({})).toMatchObject({ 'alsa.components': 'USB1234:00ab', 'api.alsa.card.longname': 'Long' });
  expect(Object.keys(gained({}))).not.toContain('alsa.id');
  expect(Object.keys(gained({}))).not.toContain('api.alsa.card');
});

test.each([
  ['analog-stereo', 0, 'pci', 1009],
  ['iec958-stereo', 1, 'pci', 736],
  ['hdmi-stereo', 3, 'pci', 696],
  ['hdmi-stereo-extra1', 7, 'pci', 632],
  ['HiFi__Speaker__sink', 0, 'pci', 1000],
  ['HiFi__HDMI3__sink', 5, 'pci', 664],
  ['pro-output-0', 0, 'pci', 1500],
  ['pro-output-1', 1, 'pci', 1228],
  ['analog-stereo', 0, 'usb', 1109],
])('%s on PCM %i of a %s card has the priority %s', (name, pcm, bus, priority) => {
  expect(gained({ 'device.profile.name': name, 'alsa.device': pcm, 'device.bus': bus })).toMatchObject({
    'priority.session': String(priority),
    'priority.driver': String(priority),
  });
});

test.each([
  ['ALC295: Analog', 'ALC295  Analog'],
  ['USB Audio', 'Card'],
  ['', 'Speaker'],
  [undefined, 'Speaker'],
])('a PCM named %j gives the nick %j', (name, nick) => {
  expect(gained({ 'alsa.name': name, 'device.profile.description': 'Speaker' })['node.nick']).toBe(nick);
});

test.each([
  ['alsa_output.pci-0000_00_05.0.analog-stereo', 'qemu', '2048'],
  ['alsa_input.pci-0000_00_05.0.analog-stereo', 'vmware', '2048'],
  ['alsa_output.usb-Acme-00.analog-stereo', 'qemu', undefined],
  ['alsa_output.pci-0000_00_05.0.analog-stereo', undefined, undefined],
])('%s in the virtual machine %s gets the headroom %s', (name, machine, headroom) => {
  const props = gained({ 'node.name': name }, { 'cpu.vm.name': machine });
  expect([props['cpu.vm.name'], props['api.alsa.headroom']]).toEqual([machine, headroom]);
  expect(props['api.alsa.period-size']).toBe(headroom && '1024');
});

test.each([
  ['usb', 'analog-stereo', 2],
  ['usb', 'pro-output-0', 1],
  ['pci', 'analog-stereo', 1],
])('the two directions of a %s card in %s have %i clocks', (bus, name, clocks) => {
  const given = dictOf({ 'api.alsa.pcm.card': 1, 'device.bus': bus, 'device.profile.name': name });
  expect(new Set([false, true].map((captures) => withDefaults(given, captures).get('clock.name'))).size).toBe(
    clocks,
  );
});
