// One script of pactl commands, on pipewire-pulse and on our server.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, test } from '@jest/globals';
import { debian, type Desk, noise, type Printed, until, type Vendor, withDesk } from '@pipeloom/testkit';

/**
 * Numbers and names that each server chooses for itself. An index is compared where something refers to it, and a
 * state, which changes with time, in the steps that are about it. docs/pulse.md lists the other differences.
 */
const OWN = /^(index|cookie|client_index|server_string|.*latency.*|state)$/;
/** The fields that hold the index of another object. */
const REFERENCE = /^(owner_module|client|sink|source)$/;
const SHARED_PROPS =
  /^(media\.(class|name|role)|node\.name|device\.(description|class)|application\.name|module-stream-restore\.id|audio\.channels|my\..*)$/;

function comparable(text: string, names: ReadonlyMap<string, unknown>): unknown {
  return JSON.parse(text, (key, value: unknown) => {
    if (OWN.test(key)) return undefined;
    if (REFERENCE.test(key)) return names.get(`${key} ${String(value)}`) ?? value;
    return key === 'properties'
      ? Object.fromEntries(
          Object.entries(value as object)
            .filter(([name]) => SHARED_PROPS.test(name))
            .sort(),
        )
      : value;
  });
}

/**
 * A way to the server that stays connected after pactl has ended. pipewire-pulse confirms a move before the
 * daemon has taken it, and often loses the move if its client hangs up then.
 */
async function lingeringServer(desk: Desk): Promise<string> {
  const path = desk.path('lingering');
  const relay = createServer((near) => {
    const far = connect(desk.pulseSocket).unref();
    near.on('data', (bytes) => far.write(bytes));
    far.on('data', (bytes) => near.writable && near.write(bytes));
    for (const socket of [near, far]) socket.on('error', () => near.destroy());
  });
  await once(relay.listen(path).unref(), 'listening');
  return `--server=unix:${path}`;
}

async function transcript(vendor: Vendor): Promise<unknown[]> {
  const log: unknown[] = [];
  await withDesk(vendor, async (desk) => {
    const lingering = await lingeringServer(desk);
    const names = new Map<string, unknown>();
    const learn = async (kind: 'sink' | 'source' | 'client') => {
      for (const { index, name, properties } of await desk.list(`${kind}s`))
        names.set(`${kind} ${String(index)}`, name ?? (properties as Printed)['application.name']);
    };
    const run = async (line: string, ...more: string[]) => {
      const { code, stdout, stderr } = await desk.attempt(debian('pactl'), [
        '-f',
        'json',
        ...(line.startsWith('move-') ? [lingering] : []),
        ...line.split(' '),
        ...more,
      ]);
      if (code === 0 && line.startsWith('load-module'))
        names.set(`owner_module ${String((JSON.parse(stdout) as Printed).index)}`, line);
      return {
        code,
        stderr,
        stdout: /^[[{]/.test(stdout) ? comparable(stdout, names) : stdout.replace(/\d{9}/, 'INDEX'),
      };
    };
    /** pipewire-pulse answers some commands before they show, so there the next look waits for the effect. */
    const step = async (line: string, look?: string, shows?: string, ...more: string[]) => {
      log.push([line.replace(/ \d{2,}( |$)/, ' INDEX$1'), await run(line, ...more)]);
      if (!look) return;
      const see = async () => {
        const seen = await run(look);
        return JSON.stringify(seen).includes(shows ?? '') && seen;
      };
      log.push([look, vendor === 'ours' ? await see() : await until(`${shows} in ${look}`, see)]);
    };
    /** Under a name of its own, since the mute of `parec` gets saved. */
    const listen = async (source: string) => {
      const child = desk.spawn(debian('parec'), [
        '--client-name=listener',
        '--latency-msec=50',
        '-d',
        source,
      ]);
      await child.waitForBytes(1);
      return child;
    };
    const stateOf = async (kind: string, name: string) =>
      (await desk.list(kind)).find((device) => device.name === name)?.state;

    await step(
      'load-module module-null-sink sink_name=a',
      undefined,
      undefined,
      `sink_properties='device.description="Sink A" my.key=1'`,
    );
    await step('load-module module-null-sink sink_name=b format=s16le rate=44100 channels=1');
    await step('load-module module-null-sink sink_name=mic media.class=Audio/Source/Virtual');
    await until('all ports', async () =>
      /^(?![^]*auto_null)[^]*mic:capture_FR/.test(await desk.debian('pw-link', '-o')),
    );
    // On PipeWire, a device shows its volume only once it has run.
    for (const source of ['a.monitor', 'b.monitor', 'mic']) await (await desk.record(source)).child.destroy();
    await until('their end', async () => (await desk.list('source-outputs')).length === 0);
    await learn('sink');
    await learn('source');
    await step('set-default-sink b', 'get-default-sink', 'b\\n');
    await step('set-default-sink a', 'get-default-sink', 'a\\n');
    await step('set-default-source mic', 'info', '"mic"');
    await step('set-sink-volume a 40% 60%', 'get-sink-volume a', '60%');
    await step('set-sink-volume @DEFAULT_SINK@ +10%', 'get-sink-volume a', '70%');
    await step('set-sink-mute b toggle', 'get-sink-mute b', 'yes');
    await step('set-source-volume mic 30%', 'get-source-volume @DEFAULT_SOURCE@', '30%');
    await step('set-source-mute mic 1', 'get-source-mute mic', 'yes');
    await step('set-source-volume a.monitor 80%', 'get-source-volume @DEFAULT_MONITOR@', '80%');
    await step('list sinks', 'list sources');

    const { index } = await desk.playTone('player', '--stream-name=tone', '--property=media.role=music');
    await desk.record('mic');
    const output = String((await desk.list('source-outputs'))[0].index);
    await learn('client');
    await step(`set-sink-input-volume ${index} 25%`, 'list sink-inputs', '25%');
    await step(`set-sink-input-mute ${index} 1`, 'list sink-inputs', '"mute":true');
    await step(`set-source-output-volume ${output} 45%`, 'list source-outputs', '45%');
    await step(`set-source-output-mute ${output} 1`, 'list source-outputs', '"mute":true');
    await step(`move-sink-input ${index} b`, 'list sink-inputs', '"sink":"b"');
    await step(`move-source-output ${output} a.monitor`, 'list source-outputs', '"source":"a.monitor"');
    await until('b to run', async () => (await stateOf('sinks', 'b')) === 'RUNNING');
    await until('mic to stop', async () => (await stateOf('sources', 'mic')) !== 'RUNNING');
    await step('suspend-source mic 1');
    const isSuspended = async () => (await stateOf('sources', 'mic')) === 'SUSPENDED';
    log.push(vendor === 'ours' ? await isSuspended() : await until('the suspension', isSuspended));
    await step('suspend-source mic 0');
    // It must give samples again.
    await listen('mic');

    await step(`upload-sample`, 'list samples', 'bell', desk.wav(noise({ frames: 4800 })), 'bell');
    // A sink of its own, on which nothing else can be heard.
    const module = await desk.sink('c');
    await desk.linkShows('-o', 'c:monitor_FR');
    const heard = await listen('c.monitor');
    await step('play-sample bell c');
    await heard.waitFor('the sample', () => heard.bytes.some((byte) => byte !== 0));
    await heard.destroy();
    await step(`unload-module ${module}`);
    const isGone = async () => (await stateOf('sinks', 'c')) === undefined;
    log.push(vendor === 'ours' ? await isGone() : await until('the end of c', isGone));
    await step('remove-sample bell', 'list samples');
    await step('send-message /core list-handlers');
    await step('list cards');
    const mistakes = [
      'set-sink-volume nowhere 5%',
      'set-default-sink nowhere',
      'move-sink-input 9999 a',
      'set-card-profile none off',
      'set-sink-port a none',
      'set-source-port mic none',
      'set-port-latency-offset none none 5',
      'load-module module-nonsense',
      'unload-module 1',
      'play-sample silence',
      'exit',
    ];
    for (const line of mistakes) await step(line);
  });
  return log;
}

test('every subcommand gives the same result as on PipeWire', async () => {
  const [mine, theirs] = await Promise.all([transcript('ours'), transcript('debian')]);
  expect(JSON.stringify(theirs)).toContain('Monitor of Sink A');
  expect(mine).toEqual(theirs);
});
