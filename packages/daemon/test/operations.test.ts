// Random sequences of changes to the graph.
import { readdirSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { AudioRing, AudioStream, connect, GraphView } from '@pipeloom/client';
import { Link, Node } from '@pipeloom/protocol';
import { dictInt, NodeCommand, ObjectType, paramFromJson, ParamId, parseJson, pod } from '@pipeloom/spa';
import { fuzzRuns, until, withDesk } from '@pipeloom/testkit';
import fc from 'fast-check';

const FORMAT = { format: 'S16LE', rate: 44100, positions: ['FL', 'FR'] } as const;
const AUTO = { 'adapter.auto-port-config': '{ mode = dsp, monitor = true }' };
const KINDS = [
  'sink',
  'player',
  'recorder',
  'link',
  'link',
  'link',
  'destroy',
  'suspend',
  'toggle',
  'reconfigure',
  'quantum',
  'rate',
  'settle',
] as const;
const operation = fc.record({ kind: fc.constantFrom(...KINDS), a: fc.nat(1000), b: fc.nat(1000) });

test('no sequence crashes the daemon, leaves a link without its ports, or leaks', () =>
  withDesk({ daemon: 'ours' }, async (desk, { daemon }) => {
    const watcher = await GraphView.open(await connect({ remote: desk.nativeSocket }));
    const state = async () => {
      await watcher.settled();
      return [watcher.all().length, readdirSync(`/proc/${daemon.pid}/fd`).length];
    };

    const property = fc.asyncProperty(
      fc.array(operation, { minLength: 20, maxLength: 60 }),
      async (operations) => {
        const core = await connect({ remote: desk.nativeSocket });
        const view = await GraphView.open(core, { Metadata: [] });
        const streams: AudioStream[] = [];
        const pick = <Item>(items: Item[], index: number) => items[index % items.length] as Item | undefined;
        const ports = (direction: string) =>
          view.all('Port').filter(({ props }) => props.get('port.direction') === direction);
        const made = () => view.all('Node').filter(({ props }) => props.has('client.id'));
        const setting = (key: string, value: number) =>
          view
            .metadata('settings')
            ?.proxy?.call('setProperty', { subject: 0, key, type: null, value: String(value) });

        for (const { kind, a, b } of operations) {
          const node = pick(made(), a);
          if (kind === 'sink')
            core.createObject('adapter', Node, {
              ...AUTO,
              'factory.name': 'support.null-audio-sink',
              'priority.driver': a % 3,
              'node.group': b % 2 ? 'g' : null,
            });
          else if (kind === 'player' || kind === 'recorder') {
            const ring = new AudioRing(4, 65_536);
            const props = {
              ...AUTO,
              'node.latency': `${32 + a}/48000`,
              'node.async': b % 3 === 0,
              'node.passive': b % 5 === 0,
              'node.always-process': b % 7 === 0,
            };
            streams.push(
              new AudioStream(core, {
                direction: kind === 'player' ? 'playback' : 'capture',
                format: FORMAT,
                ring,
                props,
              }),
            );
            ring.close();
          } else if (kind === 'link')
            core.createObject('link-factory', Link, {
              'link.output.port': pick(ports('out'), a)?.id,
              'link.input.port': pick(ports('in'), b)?.id,
            });
          else if (kind === 'destroy')
            view.registry.call('destroy', {
              id: pick([...made(), ...view.all('Link'), ...view.all('Port')], a)?.id ?? 9999,
            });
          else if (kind === 'suspend' && node)
            view
              .bind(node)
              .call('sendCommand', { command: pod.object(ObjectType.NodeCommand, NodeCommand.Suspend) });
          else if (kind === 'toggle') pick(streams, a)?.setActive(b % 2 === 0);
          else if (kind === 'reconfigure' && node) {
            const param = paramFromJson(
              ParamId.PortConfig,
              parseJson(
                `{ direction = ${b % 2 ? 'Input' : 'Output'}, mode = ${pick(['none', 'convert', 'passthrough'], b)} }`,
              ),
            );
            view.bind(node).call('setParam', { id: param.id, flags: 0, param });
          } else if (kind === 'quantum') setting('clock.force-quantum', a % 2 ? 0 : 32 + b);
          else if (kind === 'rate') setting('clock.force-rate', a % 2 ? 0 : 44100);
          if (kind === 'settle' || b % 2 === 0) await view.settled();
        }
        await view.settled();
        const ends = view
          .all('Link')
          .flatMap(({ props }) =>
            ['input', 'output'].map((end) => view.get(dictInt(props, `link.${end}.port`), 'Port')),
          );
        core.close();
        expect(ends).not.toContain(undefined);
      },
    );
    // What the daemon makes on first need is there after the first runs.
    await fc.assert(property, { seed: 0, numRuns: 3, endOnFailure: true });
    await watcher.until(() => watcher.all('Client').length === 1);
    const atRest = await state();
    await fc.assert(property, { ...fuzzRuns(40), endOnFailure: true });
    await until('all to be gone', async () =>
      (await state()).every((count, index) => count <= atRest[index]),
    );
    watcher.core.close();
    expect(daemon.stderr).not.toContain('[E]');
  }));
