// What the kernel starts with: its modules, and a script that enters a read-only view of this machine.
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { executable, referencePath, type Sandbox, shell } from '@pipeloom/testkit';

/** None loads on demand. */
const MODULES = [
  ...['virtio_pci', '9pnet_virtio', '9p', 'overlay', 'xhci-pci'],
  ...['snd-hda-codec-generic', 'snd-hda-intel', 'snd-aloop', 'snd-dummy', 'snd-virmidi', 'snd-usb-audio'],
];

/** The files of the modules and of what they need, in the order in which they load. */
function moduleFiles(): string[] {
  const folder = referencePath('lib/modules', 'qemu');
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.ko'),
  );
  const byName = new Map(
    files.map((file) => [basename(file, '.ko').replaceAll('-', '_'), join(folder, file)]),
  );
  const ordered = new Set<string>();
  const add = (name: string) => {
    const file = byName.get(name.replaceAll('-', '_'))!;
    /\0depends=([^\0]*)/.exec(readFileSync(file, 'latin1'))?.[1].split(',').filter(Boolean).forEach(add);
    ordered.add(file);
  };
  MODULES.forEach(add);
  return [...ordered];
}

/** Debian's rules and names for sound cards, in `guest/etc` and `guest/misc`, whatever this machine has installed. */
async function layOutSystemFiles(box: Sandbox): Promise<void> {
  const copy = (file: string, folder: string): void =>
    cpSync(file, box.path('guest', folder, basename(file)));
  copy(referencePath('lib/udev/rules.d/90-pipewire-alsa.rules'), 'etc/udev/rules.d');
  for (const name of ['50-udev-default', '60-persistent-alsa', '71-seat', '78-sound-card'])
    copy(referencePath(`lib/udev/rules.d/${name}.rules`, 'qemu'), 'etc/udev/rules.d');
  for (const bus of ['pci', 'usb'])
    copy(referencePath(`lib/udev/hwdb.d/20-${bus}-vendor-model.hwdb`, 'qemu'), 'etc/udev/hwdb.d');
  for (const file of ['usr/share/misc/pci.ids', 'var/lib/usbutils/usb.ids'])
    copy(referencePath(file, 'qemu'), 'misc');
  await box.run(
    executable(referencePath('bin/systemd-hwdb', 'qemu')),
    ['update', '--root', box.path('guest')],
    {
      env: { LD_LIBRARY_PATH: referencePath('lib/x86_64-linux-gnu', 'qemu') },
    },
  );
}

/** Returns the path of an archive that runs `script` with Node, and then switches the machine off. */
export async function makeInitramfs(box: Sandbox, script: string): Promise<string> {
  const busybox = referencePath('bin/busybox', 'qemu');
  const modules = moduleFiles();
  mkdirSync(box.path('initramfs'));
  for (const file of [busybox, ...modules]) cpSync(file, box.path('initramfs', basename(file)));
  await layOutSystemFiles(box);
  const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache');
  // The guest has a /tmp of its own, into which what it needs from this machine's is mounted.
  const hidden = [process.cwd(), cache, dirname(process.execPath), dirname(script)].filter((path) =>
    path.startsWith('/tmp/'),
  );
  const own = `/whole${box.path('guest')}`;
  const init = `#!/busybox sh
    /busybox mkdir /bin /host && /busybox --install -s /bin
    ${modules.map((file) => `insmod /${basename(file)}`).join('\n')}
    mount -t 9p -o trans=virtio,version=9p2000.L,ro,cache=loose,msize=262144 host /host
    mkdir /whole && mount -o bind /host /whole
    for pair in devtmpfs:dev proc:proc sysfs:sys tmpfs:tmp tmpfs:run; do mount -t \${pair%:*} none /host/\${pair#*:}; done
    ${hidden.map((path) => `mkdir -p "/host${path}" && mount -o bind "/whole${path}" "/host${path}"`).join('\n')}
    mount -t cgroup2 none /host/sys/fs/cgroup
    mount -t overlay -o lowerdir=${own}/etc:/whole/etc none /host/etc
    mount -o bind ${own}/etc/udev /host/etc/udev
    mount -o bind ${own}/misc /host/usr/share/misc
    for folder in /host/usr/lib/udev /host/usr/share/hwdata; do [ -d $folder ] && mount -t tmpfs none $folder; done
    stty -echo -onlcr
    HOME=${homedir()} XDG_CACHE_HOME=${cache} TEST_PATIENCE_MS=400000 chroot /host ${process.execPath} ${script}
    poweroff -f`;
  chmodSync(box.write('initramfs/init', init), 0o755);
  await box.run(shell('cd initramfs && "$1" find . | "$1" cpio -o -H newc > ../initrd'), [busybox]);
  return box.path('initrd');
}
