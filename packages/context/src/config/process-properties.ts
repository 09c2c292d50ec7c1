import { readFileSync } from 'node:fs';
import { hostname, userInfo } from 'node:os';
import { basename } from 'node:path';
import { declareKey, type DictInit, type Key, kind } from '@pipeloom/spa';
import type { Environment } from './locate.js';

/** Set in a virtual machine. A config may set or remove it. */
export const VM_NAME: Key<string> = declareKey('context', 'cpu.vm.name', kind.text);

/** PipeWire's names for hypervisors, by the start of the firmware's vendor or product name. */
const HYPERVISORS = Object.entries({
  KVM: 'kvm',
  'Amazon EC2': 'amazon',
  QEMU: 'qemu',
  VMw: 'vmware',
  VMW: 'vmware',
  'innotek GmbH': 'oracle',
  VirtualBox: 'oracle',
  Xen: 'xen',
  Bochs: 'bochs',
  Parallels: 'parallels',
  BHYVE: 'bhyve',
});

/** What rules and conditions can know of this process and its machine. */
export function processProperties(env: Environment): DictInit {
  const name = basename(process.argv[1] ?? 'node', '.js');
  return {
    'application.name': name,
    'application.process.binary': name,
    'application.language': env.LANG,
    'application.process.id': process.pid,
    'application.process.user': attempt(() => userInfo().username),
    'application.process.host': hostname(),
    'application.process.session-id': env.XDG_SESSION_ID,
    'window.x11.display': env.DISPLAY,
    [VM_NAME.name]: hypervisor(env),
  };
}

function hypervisor(env: Environment): string | undefined {
  if (env.PIPEWIRE_VM !== undefined) return Number(env.PIPEWIRE_VM) > 0 ? 'other' : undefined;
  const names = ['product_name', 'sys_vendor', 'board_vendor', 'bios_vendor'].map((file) =>
    attempt(() => readFileSync(`/sys/class/dmi/id/${file}`, 'utf8')),
  );
  return HYPERVISORS.find(([start]) => names.some((name) => name?.startsWith(start)))?.[1];
}

/** For facts that not every system has. */
function attempt(read: () => string): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
