import type { Global, GraphView, Proxy } from '@pipeloom/client';
import type { Metadata } from '@pipeloom/protocol';
import { jsonValue, tryParseJson } from '@pipeloom/spa';
import type { DeviceNote } from './policy/device-policy.js';

const KEY = 'pipeloom.policy';
const VERSION = 1;

/**
 * The policy's note on each device. Notes are kept in the daemon's `settings` metadata, with the device as their
 * subject, so they outlast a session manager and go with the device.
 */
export class DeviceNotes {
  readonly #proxy: Proxy<typeof Metadata> | undefined;
  readonly #notes = new WeakMap<Global, { text: string; note: DeviceNote }>();

  private constructor(proxy: Proxy<typeof Metadata> | undefined) {
    this.#proxy = proxy;
  }

  static async open(view: GraphView): Promise<DeviceNotes> {
    const settings = view.metadata('settings');
    const proxy = settings && view.bind(settings);
    const notes = new DeviceNotes(proxy);
    const stop = proxy?.listen({
      property({ subject, key, value }) {
        const device = view.get(subject, 'Device');
        const note = key === KEY && value !== null ? noteFrom(value) : undefined;
        if (device && note) notes.#notes.set(device, { text: value ?? '', note });
      },
    });
    await view.core.sync();
    stop?.();
    return notes;
  }

  get(device: Global): DeviceNote | undefined {
    return this.#notes.get(device)?.note;
  }

  set(device: Global, note: DeviceNote): void {
    const text = JSON.stringify({ version: VERSION, ...note });
    if (text === this.#notes.get(device)?.text) return;
    this.#notes.set(device, { text, note });
    if (this.#proxy?.isClosed !== false) return;
    this.#proxy.call('setProperty', { subject: device.id, key: KEY, type: 'Spa:String:JSON', value: text });
  }
}

/** Anybody can edit the metadata. A note that is not whole is as good as none. */
function noteFrom(text: string): DeviceNote | undefined {
  const json = tryParseJson(text);
  if (json?.kind !== 'object') return undefined;
  const note = jsonValue(json) as Partial<DeviceNote> & { version?: unknown };
  const { version, forced, profile, routes } = note;
  const lists = [
    forced,
    ...(profile ? [profile.usable, profile.plugged] : []),
    ...(routes ? [routes.slots] : []),
  ];
  const isWhole = lists.every((list) => Array.isArray(list) && !list.includes(null));
  const hasJacks = !routes || (routes.jacks as unknown) instanceof Object;
  return version === VERSION && isWhole && hasJacks ? (note as DeviceNote) : undefined;
}
