// Boots Debian's kernel in an emulated machine with sound cards.
import { readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { asS16, type Child, peak, referencePath, s16ToFloat, type Sandbox, until } from '@pipeloom/testkit';
import { makeInitramfs } from './initramfs.js';

const MACHINE =
  '-accel tcg -cpu max -smp 2 -m 2048 -nic none -display none -vga none -serial stdio -no-reboot';
const DEVICES = [
  'intel-hda,id=first,addr=05.0',
  'hda-duplex,bus=first.0,audiodev=sound',
  'intel-hda,id=second,addr=06.0',
  'hda-micro,bus=second.0,audiodev=sound',
  'qemu-xhci,id=usb,addr=07.0',
];

/** Of 48 kHz stereo S16. */
const BYTES_PER_SECOND = 192_000;
const WAV_HEADER_BYTES = 44;

/** The child's input and output are those of `script`. guest/host.mjs says what the script can ask for. */
export async function boot(box: Sandbox, script: string): Promise<Child> {
  const kernel = readdirSync(referencePath('boot', 'qemu')).find((name) => name.startsWith('vmlinuz'))!;
  const libraries = ['usr/lib', 'lib'].map((folder) => referencePath(`${folder}/x86_64-linux-gnu`, 'qemu'));
  const args = [
    ...MACHINE.split(' '),
    ...['qemu', 'seabios'].flatMap((name) => ['-L', referencePath(`usr/share/${name}`, 'qemu')]),
    ...['-kernel', referencePath(`boot/${kernel}`, 'qemu'), '-initrd', await makeInitramfs(box, script)],
    ...['-append', 'console=ttyS0 loglevel=1 mitigations=off panic=-1'],
    ...['-virtfs', 'local,path=/,mount_tag=host,security_model=none,readonly=on,multidevs=remap'],
    ...['-monitor', `unix:${box.path('monitor')},server=on,wait=off`, '-audiodev', 'none,id=sound'],
    ...['-audiodev', 'wav,id=heard,path=heard.wav,out.frequency=48000'],
    ...DEVICES.flatMap((device) => ['-device', device]),
  ];
  const qemu = { name: 'QEMU', argv: [referencePath('usr/bin/qemu-system-x86_64', 'qemu')] } as const;
  const child = box.spawn(qemu, args, { env: { LD_LIBRARY_PATH: libraries.join(':') } });
  const heard = { bytes: WAV_HEADER_BYTES };
  createInterface(child.process.stdout!).on('line', (line) => {
    if (line.startsWith('MONITOR device_add')) {
      // QEMU starts the file anew for each card.
      rmSync(box.path('heard.wav'), { force: true });
      heard.bytes = WAV_HEADER_BYTES;
    }
    if (line.startsWith('MONITOR ')) tellMonitor(box, line.slice('MONITOR '.length));
    if (line === 'LISTEN')
      void listen(box.path('heard.wav'), heard)
        .catch(String)
        .then((answer) => child.stdin.write(`${answer}\n`));
  });
  return child;
}

function tellMonitor(box: Sandbox, command: string): void {
  const socket = connect(box.path('monitor'), () => socket.write(`${command}\n`));
  let answer = '';
  // The monitor drops what it has not read when its client leaves, so stay until it prompts again.
  socket.on('data', (data) => (answer += String(data)).split('(qemu) ').length > 2 && socket.end());
}

/** The peak of all that the USB cards have played since the last call, once that includes half a second from now. */
async function listen(path: string, heard: { bytes: number }): Promise<number> {
  const from = statSync(path).size;
  await until('a USB card to play', () => statSync(path).size > from + BYTES_PER_SECOND / 2);
  const bytes = readFileSync(path);
  const start = heard.bytes;
  heard.bytes = bytes.length;
  return peak(s16ToFloat(asS16(bytes.subarray(start))));
}
