import { readFileSync, statSync } from 'node:fs';

export interface Flatpak {
  readonly appId: string | undefined;
  /** It has been given all devices, as a mixer is. */
  readonly hasAllDevices: boolean;
}

/** The sandbox that a peer runs in, if it does. */
export function flatpakOf(pid: number): Flatpak | undefined {
  const path = `/proc/${pid}/root/.flatpak-info`;
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
    const info = readFileSync(path, 'utf8');
    return { appId: /^name=(.*)$/m.exec(info)?.[1], hasAllDevices: /^devices=(.*;)?all(;|$)/m.test(info) };
  } catch {
    // The root of another user's process is closed to us, and Flatpak does not change the user.
    return undefined;
  }
}
