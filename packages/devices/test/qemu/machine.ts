// Boots Debian's kernel with three sound cards, and runs a script in it on a read-only view of this machine.
import { chmodSync, cpSync, readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { type Child, referencePath, type Sandbox, shell } from '@pipeloom/testkit';

const MODULES = [
  'virtio_pci',
  '9pnet_virtio',
  '9p',
  'snd-hda-codec-generic',
  'snd-hda-intel',
  'snd-aloop',
  'snd-dummy',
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

export async function boot(box: Sandbox, script: string): Promise<Child> {
  const busybox = referencePath('bin/busybox', 'qemu');
  const modules = moduleFiles();
  for (const file of [busybox, ...modules]) cpSync(file, box.path('initramfs', basename(file)));
  const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache');
  // The guest has a /tmp of its own, into which what it needs from this machine's is mounted.
  const hidden = [process.cwd(), cache, dirname(process.execPath)].filter((path) => path.startsWith('/tmp/'));
  const init = `#!/busybox sh
    /busybox mkdir /bin /host && /busybox --install -s /bin
    ${modules.map((file) => `insmod /${basename(file)}`).join('\n')}
    mount -t 9p -o trans=virtio,version=9p2000.L,ro,cache=loose,msize=262144 host /host
    mkdir /whole && mount -o bind /host /whole
    for pair in devtmpfs:dev proc:proc sysfs:sys tmpfs:tmp; do mount -t \${pair%:*} none /host/\${pair#*:}; done
    ${hidden.map((path) => `mkdir -p "/host${path}" && mount -o bind "/whole${path}" "/host${path}"`).join('\n')}
    HOME=${homedir()} XDG_CACHE_HOME=${cache} TEST_PATIENCE_MS=180000 chroot /host ${process.execPath} ${script}
    poweroff -f`;
  chmodSync(box.write('initramfs/init', init), 0o755);
  await box.run(shell('cd initramfs && "$1" find . | "$1" cpio -o -H newc > ../initrd'), [busybox]);

  const kernel = readdirSync(referencePath('boot', 'qemu')).find((name) => name.startsWith('vmlinuz'))!;
  const libraries = ['usr/lib', 'lib'].map((folder) => referencePath(`${folder}/x86_64-linux-gnu`, 'qemu'));
  const args = [
    ...[
      '-accel',
      'tcg',
      '-cpu',
      'max',
      '-smp',
      '2',
      '-m',
      '2048',
      '-nic',
      'none',
      '-nographic',
      '-no-reboot',
      '-vga',
      'none',
    ],
    ...['qemu', 'seabios'].flatMap((name) => ['-L', referencePath(`usr/share/${name}`, 'qemu')]),
    ...[
      '-kernel',
      referencePath(`boot/${kernel}`, 'qemu'),
      '-initrd',
      'initrd',
      '-append',
      'console=ttyS0 quiet panic=-1',
    ],
    ...['-virtfs', 'local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap'],
    ...[
      '-audiodev',
      'none,id=sound',
      '-device',
      'intel-hda,addr=05.0',
      '-device',
      'hda-duplex,audiodev=sound',
    ],
  ];
  const qemu = { name: 'QEMU', argv: [referencePath('usr/bin/qemu-system-x86_64', 'qemu')] } as const;
  return box.spawn(qemu, args, { env: { LD_LIBRARY_PATH: libraries.join(':') } });
}
