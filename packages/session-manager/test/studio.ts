// A daemon with sinks, sources and Debian's clients on it, seen through a view of the graph.
import { existsSync, truncateSync, writeFileSync } from 'node:fs';
import { expect } from '@jest/globals';
import { connect, type GlobalOf, GraphView, setParam } from '@pipeloom/client';
import { LinkState, Node } from '@pipeloom/protocol';
import { dictInt, get, ObjectType, ParamId, pod, PropKey } from '@pipeloom/spa';
import { type Child, debian, encodeWav, type Sandbox, within } from '@pipeloom/testkit';

export type Props = Record<string, string | number | boolean>;
type NodeGlobal = GlobalOf<'Node'>;

/** The links of a stereo pair of nodes, as `links` gives them. */
export function stereo(from: string, to: string): string[] {
  return ['FL', 'FR'].map((channel) => `${from}.${channel}>${to}.${channel}`);
}

export class Studio {
  readonly box: Sandbox;
  readonly view: GraphView;
  readonly #children: Child[] = [];
  readonly #devices = new Map<string, () => void>();

  private constructor(box: Sandbox, view: GraphView) {
    this.box = box;
    this.view = view;
  }

  static async open(box: Sandbox): Promise<Studio> {
    const core = await connect({ remote: box.managerSocket });
    return new Studio(box, await GraphView.open(core, { Node: [ParamId.Props], Link: [], Metadata: [] }));
  }

  until<Found>(what: string, find: () => Found | undefined | false): Promise<Found> {
    return within(what, this.view.until(find));
  }

  find(name: string): NodeGlobal | undefined {
    return this.view.all('Node').find(({ props }) => props.get('node.name') === name);
  }

  node(name: string): Promise<NodeGlobal> {
    return this.until(`the node ${name}`, () => this.find(name));
  }

  /** Makes a null sink, and waits until the session manager has given it ports. */
  async sink(name: string, props: Props = {}): Promise<NodeGlobal> {
    const proxy = this.view.core.createObject('adapter', Node, {
      'factory.name': 'support.null-audio-sink',
      'node.name': name,
      'media.class': 'Audio/Sink',
      'audio.position': 'FL,FR',
      'monitor.channel-volumes': true,
      ...props,
    });
    this.#devices.set(name, () => proxy.destroy());
    const id = await proxy.bound();
    await this.until(`the ports of ${name}`, () => this.view.portsOf(id).length > 0);
    return this.node(name);
  }

  source(name: string, props: Props = {}): Promise<NodeGlobal> {
    return this.sink(name, { 'media.class': 'Audio/Source/Virtual', ...props });
  }

  async remove(name: string): Promise<void> {
    this.#devices.get(name)?.();
    this.#devices.delete(name);
    await this.until(`the end of ${name}`, () => !this.find(name));
  }

  /** Runs one of Debian's programs until `reset`. */
  spawn(program: string, args: readonly string[]): Child {
    const child = this.box.spawn(debian(program), args);
    this.#children.push(child);
    return child;
  }

  /** Starts pw-cat as an application of this name. */
  cat(name: string, props: Props, args: readonly string[]): Child {
    const all = { 'node.name': name, 'application.name': name, ...props };
    return this.spawn('pw-cat', ['--latency', '100ms', '-P', JSON.stringify(all), ...args]);
  }

  /** Plays silence. */
  async play(name: string, props: Props = {}, args: readonly string[] = []): Promise<Child> {
    const child = this.cat(name, props, ['--playback', ...args, this.#silence(args)]);
    await this.node(name);
    return child;
  }

  /** Records raw 16-bit samples to standard output. */
  async record(name: string, props: Props = {}, args: readonly string[] = []): Promise<Child> {
    const child = this.cat(name, props, ['--record', '--raw', ...args, '-']);
    await this.node(name);
    return child;
  }

  /** Ends a client, and waits until its node has gone. */
  async stop(child: Child, name: string): Promise<void> {
    await child.destroy();
    await this.until(`the end of ${name}`, () => !this.find(name));
  }

  metadata(name: string, subject: number, key: string): string | undefined {
    return this.view.metadata(name)?.metadata.get(subject, key);
  }

  async setMetadata(name: string, subject: number, key: string, value: string | null): Promise<void> {
    const { proxy } = await this.until(`the metadata ${name}`, () => this.view.metadata(name));
    const type = key.startsWith('target.') ? 'Spa:Id' : 'Spa:String:JSON';
    await proxy?.request('setProperty', { subject, key, type, value });
  }

  defaultOf(kind = 'audio.sink'): string | undefined {
    return (JSON.parse(this.metadata('default', 0, `default.${kind}`) ?? '{}') as { name?: string }).name;
  }

  async expectDefault(name: string, kind = 'audio.sink'): Promise<void> {
    await this.until(`${name} as the default`, () => this.defaultOf(kind) === name);
  }

  async setDefault(name: string, kind = 'audio.sink'): Promise<void> {
    await this.setMetadata('default', 0, `default.configured.${kind}`, JSON.stringify({ name }));
    await this.expectDefault(name, kind);
  }

  /** As `pactl move-sink-input` does it. */
  async move(stream: string, target: string | null): Promise<void> {
    const serial = target === null ? -1 : (await this.node(target)).serial;
    await this.setMetadata('default', (await this.node(stream)).id, 'target.object', String(serial));
  }

  levels(name: string): { volumes: number[] | undefined; mute: boolean | undefined } {
    const [props] = this.find(name)?.params.get(ParamId.Props) ?? [];
    return { volumes: get.floats(props, PropKey.channelVolumes), mute: get.bool(props, PropKey.mute) };
  }

  async setLevels(name: string, volumes: number[], mute = false): Promise<void> {
    const values = { [PropKey.channelVolumes]: pod.floats(volumes), [PropKey.mute]: pod.bool(mute) };
    await setParam((await this.node(name)).proxy!, pod.object(ObjectType.Props, ParamId.Props, values));
    await this.expectLevels(name, volumes, mute);
  }

  async expectLevels(name: string, volumes: number[], mute = false): Promise<void> {
    await this.#expect(() => this.levels(name), { volumes, mute });
  }

  /** The links that are ready to carry media, such as `player.FL>speakers.FL`, sorted. */
  links(): string[] {
    const end = (id: number): string => {
      const { props } = this.view.get(id, 'Port') ?? { props: new Map<string, string>() };
      const node = this.view.get(dictInt(props, 'node.id'))?.props.get('node.name');
      return [node, props.get('audio.channel')].filter(Boolean).join('.');
    };
    return this.view
      .all('Link')
      .flatMap(({ info }) =>
        info && info.state >= LinkState.Paused ? `${end(info.outputPortId)}>${end(info.inputPortId)}` : [],
      )
      .sort();
  }

  /** Waits for exactly these links, and checks that they stay so once the session manager has looked again. */
  async expectLinks(...links: (string | string[])[]): Promise<void> {
    const wanted = links.flat().sort();
    await this.#expect(() => this.links(), wanted);
    await this.barrier();
    expect(this.links()).toEqual(wanted);
    expect(this.view.all('Link')).toHaveLength(wanted.length);
  }

  /** Resolves once the session manager has dealt with all that came before: it then turns a new stream away. */
  async barrier(): Promise<void> {
    const props = { 'target.object': 'nowhere', 'node.dont-fallback': true };
    await this.cat('barrier', props, ['--record', '--raw', '-']).exit();
    await this.view.settled();
  }

  /** Removes all that was made, and the choices of default. */
  async reset(): Promise<void> {
    await Promise.all(this.#children.splice(0).map((child) => child.destroy()));
    await this.until('the end of all streams', () =>
      this.view.all('Node').every(({ props }) => !props.get('media.class')?.startsWith('Stream/')),
    );
    for (const name of [...this.#devices.keys()]) await this.remove(name);
    for (const kind of ['audio.sink', 'audio.source']) {
      await this.setMetadata('default', 0, `default.configured.${kind}`, null);
    }
  }

  async close(): Promise<void> {
    this.view.core.close();
    await this.box.close();
  }

  /** Waits for a state, and shows how it differs if it never comes. */
  async #expect<State>(read: () => State, wanted: State): Promise<void> {
    const isThere = (): boolean => JSON.stringify(read()) === JSON.stringify(wanted);
    await this.until('a state', isThere).catch(() => expect(read()).toEqual(wanted));
  }

  /** Ten minutes in a sparse file, with as many channels as `--channels` asks for. */
  #silence(args: readonly string[]): string {
    const channels = args.includes('--channels') ? Number(args[args.indexOf('--channels') + 1]) : 2;
    const path = this.box.path(`silence-${channels}.wav`);
    if (existsSync(path)) return path;
    const [header, size] = [encodeWav(new Int16Array(), { channels }), 600 * 48000 * 2 * channels];
    header.writeUInt32LE(36 + size, 4);
    header.writeUInt32LE(size, 40);
    writeFileSync(path, header);
    truncateSync(path, header.length + size);
    return path;
  }
}
