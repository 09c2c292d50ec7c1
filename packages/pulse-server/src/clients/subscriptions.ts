import {
  Command,
  EventType,
  type EventTypeName,
  Facility,
  type FacilityName,
  TagWriter,
} from '@pipeloom/pulse-protocol';
import type { Client } from './client.js';

/** The events of an extension are named by its module. */
export type Topic = FacilityName | `module-${string}`;

/** Who wants to hear of what. An event costs nothing for the clients that do not. */
export class Subscriptions {
  readonly #listeners = new Map<Topic, Set<Client>>();

  set(client: Client, topic: Topic, wanted: boolean): void {
    const clients = this.#listeners.get(topic) ?? new Set();
    this.#listeners.set(topic, clients);
    if (wanted) clients.add(client);
    else clients.delete(client);
  }

  forget(client: Client): void {
    for (const clients of this.#listeners.values()) clients.delete(client);
  }

  announce(facility: FacilityName, type: EventTypeName, index: number): void {
    this.publish(
      facility,
      new TagWriter(Command.SubscribeEvent).u32(Facility[facility] | EventType[type]).u32(index),
    );
  }

  publish(topic: Topic, packet: TagWriter): void {
    const frame = packet.frame();
    for (const client of this.#listeners.get(topic) ?? []) client.connection.sendFrame(frame);
  }
}
