import type { Address } from '@pipeloom/sys-native';
import { Direction, type MixAddress } from '../media-node.js';
import type { NodeCommand } from './commands.js';
import { InputLink } from './input-link.js';
import { InputPort } from './input-port.js';
import { OutputPort } from './output-port.js';

export type PortCommand = Extract<NodeCommand, { portId: number } | { mix: MixAddress }>;

/** The ports of one node, by id, as the control thread has set them up. */
export class PortTable {
  readonly inputs: (InputPort | undefined)[] = [];
  readonly outputs: (OutputPort | undefined)[] = [];
  readonly #maxFrames: number;
  readonly #mixTable: Address;

  constructor(maxFrames: number, mixTable: Address) {
    this.#maxFrames = maxFrames;
    this.#mixTable = mixTable;
  }

  receive(cycle: number): void {
    for (let id = 0; id < this.inputs.length; id++) this.inputs[id]?.receive(cycle);
  }

  send(cycle: number): void {
    for (let id = 0; id < this.outputs.length; id++) this.outputs[id]?.send(cycle);
  }

  apply(command: PortCommand): void {
    const { direction, portId } = 'mix' in command ? command.mix : command;
    if (direction === Direction.Input) this.#applyToInput(portId, command);
    else this.#applyToOutput(portId, command);
  }

  #applyToInput(id: number, command: PortCommand): void {
    const links = this.inputs[id]?.links ?? [];
    const link = 'mix' in command ? links.find(({ mixId }) => mixId === command.mix.mixId) : undefined;
    switch (command.op) {
      case 'addPort':
        this.inputs[id] = new InputPort(command.scratch, this.#mixTable);
        break;
      case 'removePort':
        this.inputs[id] = undefined;
        break;
      case 'addLink':
        links.push(new InputLink(command.mix.mixId, command.scratch, this.#maxFrames));
        break;
      case 'removeLink':
        if (link) links.splice(links.indexOf(link), 1);
        break;
      case 'buffers':
        if (link) link.buffers = command.buffers;
        break;
      case 'io':
        link?.setIo(command.io, command.async);
        break;
    }
  }

  #applyToOutput(id: number, command: PortCommand): void {
    const port = this.outputs[id];
    switch (command.op) {
      case 'addPort':
        this.outputs[id] = new OutputPort();
        break;
      case 'removePort':
        this.outputs[id] = undefined;
        break;
      case 'addLink':
        port?.addLink(command.mix.mixId);
        break;
      case 'removeLink':
        port?.removeLink(command.mix.mixId);
        break;
      case 'buffers':
        port?.setBuffers(command.buffers);
        break;
      case 'io':
        port?.setIo(command.mix.mixId, command.io, command.async);
        break;
    }
  }
}
