// The options of pipewire-pulse.conf, and clients of old versions.
import { expect, test } from '@jest/globals';
import { Command, PulseConnection, TagReader, TagWriter, UNSET } from '@pipeloom/pulse-protocol';
import { arena, connectUnix } from '@pipeloom/sys-native';
import { bytesOf, compileProbe, debian, noise, withDesk } from '@pipeloom/testkit';

const configured = (text: string, body: Parameters<typeof withDesk>[1]) =>
  withDesk('ours', body, (desk) => desk.dropIn('pipewire-pulse.conf', text));
const rule = (name: string, actions: string) =>
  `{ matches = [ { application.name = ${name} } ] actions = { ${actions} } }`;

test('pulse.properties, pulse.cmd and stream.properties take effect', () =>
  configured(
    `pulse.properties = { pulse.default.format = S16, pulse.default.position = [ MONO ], pulse.default.tlength = 4800/48000,
       pulse.default.req = 480/48000, pulse.default.frag = 960/48000, pulse.min.frag = 480/48000, pulse.min.quantum = 4096/48000,
       pulse.fix.rate = 22050, pulse.idle.timeout = 1, pulse.allow-module-loading = false }
     pulse.cmd = [ { cmd = load-module, args = "module-null-sink sink_name=boot" } { cmd = load-module, args = "module-absent" } ]
     stream.properties = { my.mark = 1 }
     stream.rules = [ { matches = [ { application.name = probe } ] actions = { update-props = { my.mark = 2 } } } ]`,
    async (desk, { pulseServer }) => {
      expect(await desk.list('sinks')).toContainEqual(
        expect.objectContaining({ name: 'boot', sample_specification: 's16le 1ch 48000Hz' }),
      );
      expect(pulseServer?.stderr).toMatch(/50-test.conf:4:\d+: cannot load module-absent/);
      await expect(desk.sink('late')).rejects.toThrow('Access denied');
      const probe = await compileProbe(new URL('probes/stream.c', import.meta.url), ['pulse']);
      expect((await desk.run(probe, ['open 0x80'])).stdout).toContain('s16le 22050 1');

      const idler = desk.spawn(probe, ['open 0', 'write 0 100', 'trigger', 'await underflow', 'input']);
      expect((await idler.waitForOutput(/attr \d+ (\d+) \d+ (\d+)/)).slice(1)).toEqual(['9600', '960']);
      const { info } = await desk.node('probe', (node) => node.info?.state === 'idle');
      expect(info?.props).toMatchObject({ 'node.latency': '4096/48000', 'my.mark': 2 });
      const fragmentOf = async (...args: string[]) =>
        (
          await desk.spawn(debian('parec'), ['-v', '--rate=48000', ...args]).waitForOutput(/fragsize=(\d+)/)
        )[1];
      expect([await fragmentOf(), await fragmentOf('--latency=4')]).toEqual(['3840', '1920']);
    },
  ));

test('pulse.rules apply every quirk and update-props to the clients that they match', () =>
  configured(
    `pulse.rules = [ ${rule('odd', 'quirks = [ force-s16-info block-sink-volume block-source-volume block-playback-stream block-record-stream ]')}
       ${rule('slow', 'update-props = { pulse.min.req = 4800/48000 }')} ]`,
    async (desk) => {
      const odd = (program: string, ...args: string[]) => desk.debian(program, '--client-name=odd', ...args);
      expect(await odd('pactl', 'list', 'short', 'sinks')).toContain('s16le');
      expect(await desk.pactl('list', 'short', 'sinks')).toContain('float32le');
      for (const line of [
        'pactl set-sink-volume auto_null 5%',
        'pactl set-source-volume auto_null.monitor 5%',
        'pacat /dev/zero',
        'parec',
      ]) {
        await expect(odd(...(line.split(' ') as [string]))).rejects.toThrow('Access denied');
      }
      expect((await desk.playTone('slow', '--latency-msec=20')).child.stderr).toContain('minreq=19200');
    },
  ));

test('the log tells of a mistake in the config, and once of a property without effect', () =>
  configured(`pulse.rules = [ ${rule('odd', 'quirks = [ force-s16 ]')} ]`, async (desk, { pulseServer }) => {
    await pulseServer!.waitForOutput(/50-test.conf:1:\d+: unknown quirk "force-s16"/);
    for (const name of ['first', 'second']) await desk.playTone(name, '--property=media.class=Audio/Source');
    await desk.playTone('ordinary');
    await desk.playTone('last', '--property=pulse.min.req=256');
    await pulseServer!.waitForOutput('pulse.min.req');
    expect(pulseServer!.stderr.match(/(?<=pulse\.client: ).*/g)).toEqual([
      expect.stringMatching(/^first \(pid \d+\): media.class has no effect: a Pulse client may not set it$/),
      expect.stringMatching(/^last .* pulse.min.req must be frames over a rate/),
    ]);
  }));

test('vm.overrides count in a virtual machine alone', () =>
  configured(
    `context.properties = { cpu.vm.name = qemu } pulse.properties = { vm.overrides = { pulse.default.format = S32 } }`,
    async (desk) => {
      expect(await desk.pactl('info')).toContain('s32le');
    },
  ));

test('past max-clients a client is refused, and the log names the greediest', () =>
  configured(
    `pulse.properties = { server.address = [ { address = "unix:native", max-clients = 2 } ] }`,
    async (desk, { pulseServer }) => {
      await Promise.all([1, 2].map(() => desk.record('auto_null.monitor')));
      await expect(desk.pactl('info')).rejects.toThrow('Connection');
      expect((await pulseServer!.waitForOutput(/max-clients is 2; .*/))[0]).toMatch(
        /parec .* holds the most connections: 2/,
      );
    },
  ));

test('300 clients of protocol version 13 connect at once, and one of them plays', () =>
  withDesk('ours', async (desk) => {
    const open = () => {
      const waiting = new Map<number, (reply: TagReader) => void>();
      const packet = (body: Buffer) => {
        const reader = new TagReader(body);
        if (reader.u32() === Command.Reply) waiting.get(reader.u32())?.(reader);
      };
      const connection = new PulseConnection(connectUnix(desk.pulseSocket), {
        packet,
        audioStart() {},
        audio() {},
        closed() {},
      });
      const call = (command: number, write: (packet: TagWriter) => TagWriter) =>
        new Promise<TagReader>((resolve) => {
          connection.send(write(new TagWriter(command, waiting.size)));
          waiting.set(waiting.size, resolve);
        });
      return { connection, call };
    };
    const clients = Array.from({ length: 300 }, open);
    await Promise.all(
      clients.map(async ({ call }) => {
        await call(Command.Auth, (packet) => packet.u32(13).bytes(new Uint8Array(256)));
        await call(Command.SetClientName, (packet) =>
          packet.proplist(new Map([['application.name', 'old']])),
        );
      }),
    );
    expect((await desk.pactl('list', 'clients')).match(/application.name = "old"/g)).toHaveLength(300);

    const [{ call, connection }] = clients;
    const recording = await desk.record('auto_null.monitor');
    const clip = noise({ frames: 4000 });
    const reply = await call(Command.CreatePlaybackStream, (packet) => {
      packet
        .audioFormat({ format: 'S16LE', rate: 48000, positions: ['FL', 'FR'] })
        .u32(UNSET)
        .string(undefined);
      packet.u32(UNSET).bool(false).u32(UNSET).u32(UNSET).u32(UNSET).u32(0).gains([1, 1]);
      for (let flag = 0; flag < 9; flag++) packet.bool(false);
      return packet.proplist(new Map());
    });
    const channel = reply.u32();
    connection.sendAudio(
      channel,
      { moveTo: (address) => arena.u8.set(bytesOf(clip), address) },
      clip.byteLength,
    );
    await call(Command.DrainPlaybackStream, (packet) => packet.u32(channel));
    for (const client of clients) client.connection.close();
    expect(await recording.finish()).toEqual(clip);
  }));
