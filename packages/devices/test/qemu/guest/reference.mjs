// Debian's PipeWire and WirePlumber judge what the cards are called and what they offer.
import assert from 'node:assert/strict';
import { debian, startDaemon, until } from '@pipeloom/testkit';
import { Bench } from './bench.mjs';
import { plugOnly, startUdev } from './hardware.mjs';

const WITH_PCM = ['duplex', 'micro', 'surround', 'dummy'];
/** The reference's properties that are not compared. All others must be equal. */
const NOT_COMPARED = new RegExp(
  `^(${[
    // They count objects or time.
    'client.id|factory.id|device.id|object.id|object.serial|spa.object.id|device.plugged.usec|card.profile.device',
    'node.driver-id',
    // They steer code that only the reference has.
    'api.acp.auto-.*|api.alsa.split-enable|api.dbus.*|library.name|node.loop.name|node.pause-on-idle',
    'clock.quantum-limit|alsa.resolution_bits|alsa.sync.id',
    // In `pro-audio`, only the reference ties a card's two directions together and runs them by its interrupts.
    'api.alsa.auto-link|api.alsa.disable-tsched|node.group|node.link-group',
  ].join('|')})$`,
);
/** What a USB card's nodes have on top of the reference's priority. */
const USB_BONUS = 100;

let judged;

export async function setUp() {
  judged = await survey(true, async (desk) => {
    await startDaemon(desk, 'debian');
    desk.spawn(debian('wireplumber'), ['--profile', 'main-systemwide']);
  });
  assert.ok(Object.values(judged.cards).some(({ profiles }) => profiles['output:analog-surround-41']));
}

const byName = (items, describe) => Object.fromEntries(items.map((item) => [item.name, describe(item)]));

/** The cards, their nodes at the start, and their nodes in `pro-audio`. */
async function survey(hasUdev, start) {
  const desk = new Bench();
  const stopUdev = hasUdev ? await startUdev(desk) : undefined;
  try {
    await plugOnly(...WITH_PCM, 'midi');
    await start(desk);
    const first = await settled(desk, (profile) => profile !== 'off');
    for (const { id, info } of first.devices) {
      const { index } = info.params.EnumProfile.find(({ name }) => name === 'pro-audio');
      await desk.debian('pw-cli', 'set-param', String(id), 'Profile', `{ index = ${index} }`);
    }
    const pro = await settled(desk, (profile) => profile === 'pro-audio');
    const nodes = [...first.nodes, ...pro.nodes].map(({ info }) => [info.props['node.name'], info.props]);
    const cards = first.devices.map(({ info }) => [info.props['device.name'], describeCard(info)]);
    return { cards: Object.fromEntries(cards), nodes: Object.fromEntries(nodes) };
  } finally {
    await stopUdev?.();
    await desk.close();
  }
}

/** Waits until each card has such a profile, and the nodes of that. */
function settled(desk, isWanted) {
  return until('the cards and their nodes', async () => {
    const objects = JSON.parse(await desk.debian('pw-dump'));
    const devices = objects.filter(({ info }) => info?.props?.['media.class'] === 'Audio/Device');
    const nodes = objects.filter(({ info }) => info?.props?.['card.profile.device'] !== undefined);
    const isComplete = ({ id, info }) => {
      const [{ name, classes }] = info.params.Profile;
      const wanted = classes.slice(1).flatMap((each) => each[3]);
      const slots = nodes.flatMap(({ info: { props } }) =>
        props['device.id'] === id ? props['card.profile.device'] : [],
      );
      return isWanted(name) && String(slots.sort()) === String(wanted.sort());
    };
    return devices.length >= WITH_PCM.length && devices.every(isComplete) && { devices, nodes };
  });
}

function describeCard({ props, params }) {
  const describe = ({ description, priority, available }) => `${description}, ${priority}, ${available}`;
  return {
    props,
    profile: params.Profile[0].name,
    // To pactl and to policy, a profile is usable unless it is known not to be.
    profiles: byName(params.EnumProfile, (each) => describe({ ...each, available: each.available !== 'no' })),
    ports: byName(
      params.EnumRoute,
      (port) => `${describe(port)}, ${port.info[port.info.indexOf('port.type') + 1]}`,
    ),
  };
}

/** One line for each value, so that a failure lists all that differs. */
function linesOf({ cards, nodes }, keysOf, usbBonus) {
  const props = (name, all) =>
    keysOf(name)
      .filter((key) => !NOT_COMPARED.test(key))
      .map((key) => {
        const bonus = key.startsWith('priority.') && name.includes('.usb-') ? usbBonus : 0;
        const value = key === 'object.path' ? all[key]?.replace(/:\d+:/, ':') : all[key];
        return `${name} ${key} = ${bonus ? value + bonus : value}`;
      });
  const entries = (name, what, all) =>
    Object.entries(all).map(([key, text]) => `${name} ${what} ${key}: ${text}`);
  return [
    ...Object.entries(cards).flatMap(([name, card]) => [
      `${name} starts in ${card.profile}`,
      ...props(name, card.props),
      ...entries(name, 'profile', card.profiles),
      ...entries(name, 'port', card.ports),
    ]),
    ...Object.entries(nodes).flatMap(([name, all]) => [name, ...props(name, all)]),
  ];
}

async function agrees(hasUdev) {
  const ours = await survey(hasUdev, (desk) => desk.start());
  const keysOf = (name) => Object.keys(judged.cards[name]?.props ?? judged.nodes[name] ?? {});
  const [got, wanted] = [linesOf(ours, keysOf, 0), linesOf(judged, keysOf, USB_BONUS)];
  const differences = [
    ...wanted.filter((line) => !got.includes(line)).map((line) => `- ${line}`),
    ...got.filter((line) => !wanted.includes(line)).map((line) => `+ ${line}`),
  ];
  assert.ok(differences.length === 0, differences.join('\n'));
  assert.equal(Object.keys(ours.cards).length, WITH_PCM.length);
  for (const { props } of Object.values(ours.cards)) assert.equal('device.plugged.usec' in props, hasUdev);
}

export const checks = new Map();

const ROW =
  "hda-duplex, hda-micro and usb-audio have the reference's ports, profiles and properties, and a MIDI card is not listed";
checks.set(`with udev, ${ROW}`, () => agrees(true));
checks.set(`without udev, ${ROW}`, () => agrees(false));
