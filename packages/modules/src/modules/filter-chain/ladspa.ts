// The filters of `type = ladspa`.
import { addLadspa, findLadspaPlugin, type LadspaPort } from '@pipeloom/dsp';
import type { Address } from '@pipeloom/sys-native';
import { bindControls, type Filter } from './filter.js';

export function ladspaFilter(library: string, label: string): Filter {
  const plugin = findLadspaPlugin(library, label, 48000);
  const portsOf = (direction: string, audio: boolean): LadspaPort[] =>
    plugin.ports.filter((port) => port.direction === direction && (port.type === 'audio') === audio);
  const [inputs, outputs, controls] = [
    portsOf('input', true),
    portsOf('output', true),
    portsOf('input', false),
  ];
  return {
    inputs: inputs.map(({ name }) => name),
    outputs: outputs.map(({ name }) => name),
    controls: controls.map((port) => ({ ...port, type: port.type === 'audio' ? 'float' : port.type })),
    portOrder: plugin.ports.map(({ name }) => name),
    build(wiring) {
      const { builder } = wiring;
      const { addresses, retune } = bindControls(wiring);
      const addressOf = (port: LadspaPort): Address =>
        port.type === 'audio'
          ? (wiring.inputs[inputs.indexOf(port)] ?? wiring.outputs[outputs.indexOf(port)] ?? builder.buffer())
          : (addresses[controls.indexOf(port)] ?? builder.control(0));
      addLadspa(builder, plugin, plugin.ports.map(addressOf));
      return retune;
    },
  };
}
