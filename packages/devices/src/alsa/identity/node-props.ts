// What a card's node gains before rules, as WirePlumber gives it. Loaded with the back end, so it stays small.
import { VM_NAME } from '@pipeloom/context';
import { type Dict, dictInt, dictOf } from '@pipeloom/spa';

const INHERITED =
  /^(api\.alsa\.card\.|alsa\.(card|card_name|long_card_name|driver_name|mixer_name|components)$)/;
/** Added to a node's priority, by the first word of its mapping's name. */
const MAPPING_BONUS = new Map([
  ['pro', 500],
  ['analog', 9],
  ['iec958', 8],
]);
/** An emulated PCI card moves its position in large and irregular steps. In frames. */
const EMULATED_BUFFER = { 'api.alsa.period-size': 1024, 'api.alsa.headroom': 2048 };

export function cardNodeProps(node: Dict, device: Dict, context: Dict): Dict {
  const stream = node.get('api.alsa.pcm.stream') ?? '';
  const machine = context.get(VM_NAME.name);
  const isEmulated = machine && /alsa_(in|out)put.pci/.test(node.get('node.name') ?? '');
  const priority = (dictInt(node, 'priority.session') ?? 0) + priorityChange(node);
  const [path, slot] = [device.get('object.path'), node.get('card.profile.device')];
  return dictOf(
    new Map([...device].filter(([key]) => INHERITED.test(key))),
    isEmulated ? EMULATED_BUFFER : {},
    {
      [VM_NAME.name]: machine,
      'device.api': 'alsa',
      // An icon that a rule gave the card is its nodes' too.
      'device.icon-name': node.get('device.icon-name')?.replace(/^.*-analog(-\w+)?$/, 'audio-card-analog'),
      'node.nick': nickOf(node, device)?.replaceAll(':', ' '),
      'object.path': path && slot && `${path}:${slot}:${stream}`,
      'port.group': stream,
      'priority.driver': priority,
      'priority.session': priority,
    },
  );
}

/** A card's first PCM is its main one, and those with high numbers lead to screens. */
function priorityChange(node: Dict): number {
  const [pcm, subdevice] = [dictInt(node, 'alsa.device') ?? 0, dictInt(node, 'alsa.subdevice') ?? 0];
  const rank = (pcm > 0 ? 256 : 0) + 16 * pcm + subdevice;
  const [kind = ''] = node.get('device.profile.name')?.split('-') ?? [];
  // What is plugged in is preferred to what is built in.
  return (MAPPING_BONUS.get(kind) ?? 0) + (node.get('device.bus') === 'usb' ? 100 : 0) - rank;
}

function nickOf(node: Dict, device: Dict): string | undefined {
  const name = [node.get('alsa.name'), node.get('device.profile.description')].find(Boolean);
  // The driver gives every USB card's first PCM this name.
  return name === undefined || name === 'USB Audio' ? device.get('device.nick') : name;
}
