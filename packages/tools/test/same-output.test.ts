// Our tools and Debian's, run side by side on each daemon.
import { beforeAll, describe, expect, test } from '@jest/globals';
import { debian, ours, until, type Vendor } from '@pipeloom/testkit';
import { nullNode, Studio, tool, VENDORS } from './support/studio.js';

/** Each tool is a client itself, and sees that. These take it out of what it prints. */
const WITHOUT_SELF: Record<string, (output: string) => string> = {
  'pw-dump': (output) =>
    output
      .split(/^(?= {2}\{$|\]$)/m)
      .filter((part) => !part.includes('"application.name": "pw-dump"'))
      .join('')
      .replace(/\},(\n\]\n)$/, '}$1'),
  'pw-cli': (output) =>
    output
      .split(/^(?=\tid)/m)
      .filter((part) => !part.includes('application.name = "pw-cli"'))
      .join(''),
  'pw-dot': (output) => output.replace(/^client_\d+ .*\nclient_\d+ .*name: pw-dot.*\n/m, ''),
  wpctl: (output) => output.replace(/^.* wpctl .*\n/m, ''),
};

describe.each(VENDORS)('on the daemon: %s', (vendor) => {
  const studio = new Studio(vendor);
  const ids: Record<string, string> = {};

  beforeAll(async () => {
    await studio.debian('pw-link', 'mic:capture_FL', 'speakers:playback_FR');
    studio.box.spawn(debian('pw-play'), [studio.longSilence()]);
    await studio.node('pw-play', ({ info }) => info?.state === 'running');
    for (const name of ['speakers', 'spare', 'mic']) ids[`$${name}`] = String((await studio.node(name)).id);
  });

  test.each([
    'pw-dump',
    'pw-dump --color=always sp*',
    'pw-dump 0',
    'pw-cli ls',
    'pw-cli list-objects Port',
    'pw-cli info all',
    'pw-cli e speakers PropInfo',
    'pw-cli e pw-play EnumFormat',
    'pw-cli enum-params speakers PortConfig',
    'pw-link -l',
    'pw-link -iolIv',
    'pw-link -oI mic|spare',
    'pw-metadata',
    'pw-metadata -l',
    'pw-metadata -n settings 0 clock.rate',
    'pw-dot -o -',
    'pw-dot -adL9 -o -',
    'pw-dot --all --smart --output=-',
    'wpctl status',
    'wpctl status --name',
    'wpctl inspect -ar @DEFAULT_AUDIO_SINK@',
    'wpctl get-volume $mic',
    'wpctl settings',
  ])('%s prints the same', async (line) => {
    const [name = '', ...args] = line.split(' ').map((word) => ids[word] ?? word);
    const [mine, theirs] = await studio.both(name, args, WITHOUT_SELF[name]);
    expect(theirs).toMatch(/\w/);
    expect(mine).toBe(theirs);
  });

  test('pw-mon prints the same about the objects that are there', async () => {
    const watch = async (whose: Vendor): Promise<string> => {
      const child = studio.box.spawn(tool(whose, 'pw-mon'), ['--print-separator']);
      // The port that was made last is printed last.
      await child.waitFor('the last port', () =>
        /port.alias = "pw-play:output_FR"[^]*\n\n/.test(child.stdout),
      );
      const { stdout, code } = await child.stop('SIGINT');
      expect(code).toBe(0);
      const events = stdout.split(/\n\n/).filter((event) => !event.includes('application.name = "pw-mon"'));
      return events.sort().join('\n\n');
    };
    expect(await watch('ours')).toBe(await watch('debian'));
  });

  test('pw-top prints the same table, apart from times', async () => {
    const lastTable = async (whose: Vendor, count: string): Promise<string | undefined> => {
      const { stdout } = await studio.box.run(tool(whose, 'pw-top'), ['-b', '-n', count]);
      return stdout
        .split(/^(?=S {3}ID)/m)
        .at(-1)
        ?.replace(/^(R.{19}).{33}/gm, '$1');
    };
    const [mine, theirs] = await Promise.all([lastTable('ours', '2'), lastTable('debian', '3')]);
    expect(theirs).toMatch(/S16LE 2 44100 {2}\+ pw-play/);
    expect(mine).toBe(theirs);
  });

  /** Runs commands with one vendor's tools. Debian's report what came of each. */
  async function transcript(whose: Vendor): Promise<string> {
    const log: string[] = [];
    const run = async (name: string, ...args: string[]): Promise<void> => {
      const { stdout } = await studio.box.run(tool(whose, name), args);
      log.push(`$ ${name} ${args.join(' ')}\n${stdout}`);
    };
    const see = async (pattern: RegExp, name: string, ...args: string[]): Promise<void> => {
      await until(`${String(pattern)} from ${name}`, async () => {
        expect(await studio.debian(name, ...args)).toMatch(pattern);
        return true;
      });
      // A tool that ran during the change may have printed both the change and the state.
      const output = await studio.debian(name, ...args);
      expect(output).toMatch(pattern);
      log.push(output);
    };

    await run(
      'pw-cli',
      'create-node',
      'adapter',
      nullNode('made', 'Audio/Sink', 'object.linger = true, state.restore-props = false'),
    );
    await studio.portsOf('made');
    const id = String((await studio.node('made')).id);
    await run('pw-link', 'mic', 'made');
    await run('pw-link', '-d', 'mic:capture_FL', 'made:playback_FL');
    await run(
      'pw-cli',
      'create-link',
      'spare',
      'monitor_FL',
      'made',
      'playback_FL',
      '{ object.linger = true }',
    );
    await see(/spare:monitor_FL[^]*mic:capture_FR/, 'pw-link', '-li', '', 'made');

    await run('pw-cli', 'set-param', 'made', 'Props', '{ mute: true, channelVolumes: [ 0.125, 0.125 ] }');
    await run('wpctl', 'set-volume', '--limit', '0.7', id, '25%+');
    await see(/0.70 \[MUTED/, 'wpctl', 'get-volume', id);
    await run('wpctl', 'set-mute', id, 'toggle');
    await see(/0.70\n/, 'wpctl', 'get-volume', id);
    await run('wpctl', 'set-default', id);
    await see(/"made"/, 'pw-metadata', '0', 'default.audio.sink');
    await run('wpctl', 'clear-default', '0');
    await see(/^Found.*\n$/, 'pw-metadata', '0', 'default.configured.audio.sink');

    await run('pw-metadata', '0', 'mood', 'very good');
    await see(/very good/, 'pw-metadata', '0', 'mood');
    await run('pw-metadata', '-d', '0', 'mood');
    await see(/^Found.*\n$/, 'pw-metadata', '0', 'mood');

    const setting = 'node.stream.default-playback-volume';
    // In one step, Debian's wpctl may save the value from before.
    await run('wpctl', 'settings', setting, '0.5');
    await see(/Value: 0.5/, 'wpctl', 'settings', setting);
    await run('wpctl', 'settings', '--save', setting);
    await see(/0.5 \(Saved: 0.5\)/, 'wpctl', 'settings', setting);
    await run('wpctl', 'settings', '--delete', setting);
    await run('wpctl', 'settings', '--reset', setting);
    await see(/Value: 1.0\n/, 'wpctl', 'settings', setting);

    await run('pw-cli', 'destroy', id);
    await see(/^(?![^]*made)/, 'pw-link', '-i');
    await studio.ready();
    return log.join('').replace(new RegExp(` ${id}\\b`, 'g'), ' ID');
  }

  test('a script that changes the graph prints the same, and has the same effects', async () => {
    expect(await transcript('ours')).toBe(await transcript('debian'));
  });

  test('a link that exists is refused in the same words', async () => {
    const { code, stderr } = await studio.box.attempt(ours('pw-link'), [
      'mic:capture_FL',
      'speakers:playback_FR',
    ]);
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/^pw-link: failed to link ports: File exists .*\n$/),
    ]);
  });
});
