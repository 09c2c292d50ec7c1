// One script of pactl commands, on pipewire-pulse and on our server.
import { expect, test } from '@jest/globals';
import { debian, noise, until, type Vendor, withDesk } from '@pipeloom/testkit';

/** Numbers and names that each server chooses for itself. docs/pulse.md lists the other differences. */
const OWN =
  /^(index|owner_module|client|sink|source|monitor_of_sink|cookie|client_index|server_string|.*latency.*|state)$/;
const SHARED_PROPS =
  /^(media\.(class|name|role)|node\.name|device\.(description|class)|application\.name|module-stream-restore\.id|audio\.channels|my\..*)$/;

function comparable(text: string): unknown {
  return JSON.parse(text, (key, value: unknown) => {
    if (OWN.test(key)) return undefined;
    return key === 'properties'
      ? Object.fromEntries(
          Object.entries(value as object)
            .filter(([name]) => SHARED_PROPS.test(name))
            .sort(),
        )
      : value;
  });
}

async function transcript(vendor: Vendor): Promise<unknown[]> {
  const log: unknown[] = [];
  await withDesk(vendor, async (desk) => {
    const run = async (line: string, ...more: string[]) => {
      const { code, stdout, stderr } = await desk.attempt(debian('pactl'), [
        '-f',
        'json',
        ...line.split(' '),
        ...more,
      ]);
      return {
        code,
        stderr,
        stdout: /^[[{]/.test(stdout) ? comparable(stdout) : stdout.replace(/\d{9}/, 'INDEX'),
      };
    };
    /** pipewire-pulse answers some commands before they show, so there the next look waits for the effect. */
    const step = async (line: string, look?: string, shows?: string, ...more: string[]) => {
      log.push([line.replace(/ \d{2,} /, ' INDEX '), await run(line, ...more)]);
      if (!look) return;
      const see = async () => {
        const seen = await run(look);
        return JSON.stringify(seen).includes(shows ?? '') && seen;
      };
      log.push([look, vendor === 'ours' ? await see() : await until(`${shows} in ${look}`, see)]);
    };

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
    await step(`set-sink-input-volume ${index} 25%`, 'list sink-inputs', '25%');
    await step(`set-sink-input-mute ${index} 1`, 'list sink-inputs', '"mute":true');
    await step(`set-source-output-volume ${output} 45%`, 'list source-outputs', '45%');
    await step(`set-source-output-mute ${output} 1`, 'list source-outputs', '"mute":true');
    await step(`move-sink-input ${index} b`);
    await step(`move-source-output ${output} a.monitor`);

    await step(`upload-sample`, 'list samples', 'bell', desk.wav(noise({ frames: 4800 })), 'bell');
    await step('play-sample bell a');
    await step('remove-sample bell', 'list samples');
    await step('suspend-source mic 1');
    await step('suspend-source mic 0');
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
