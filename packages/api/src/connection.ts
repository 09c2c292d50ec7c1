import { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { defaultNode, type Global, type GraphView } from '@pipeloom/client';
import { dataThread } from '@pipeloom/graph';
import { createFilter, createMicrophone, createSink, play, record } from './audio.js';
import { createMidiInput, createMidiOutput } from './midi.js';
import { inRange } from './options.js';
import { changeMixer, link, makeDefault, move, unlink } from './routing.js';
import type { Session } from './session.js';
import { findNode, nodeSnapshot, snapshotOf } from './snapshots.js';
import type * as api from './types.js';
import { createVideoInput, createVideoOutput } from './video.js';

/** The public face of a session. types.ts says what each method does. */
export class ApiConnection extends EventEmitter implements api.Connection {
  readonly #session: Session;

  constructor(session: Session) {
    super();
    this.#session = session;
    let view = session.view;
    this.#follow(view);
    session.listen({
      lost: (error) => {
        for (const object of view.all().reverse()) this.#tell('removed', view, object);
        this.emit('lost', error);
      },
      attached: (next) => {
        this.#follow((view = next));
        for (const object of view.all()) this.#tell('added', view, object);
        queueMicrotask(() => this.emit('reconnected'));
      },
    });
  }

  objects<Type extends api.GraphObject['type']>(type?: Type): Extract<api.GraphObject, { type: Type }>[] {
    const view = this.#session.current;
    const all = view?.all().flatMap((object) => snapshotOf(view, object) ?? []) ?? [];
    return all.filter(
      (object): object is Extract<api.GraphObject, { type: Type }> => object.type === (type ?? object.type),
    );
  }

  node(ref: api.NodeRef): api.NodeInfo | undefined {
    return nodeSnapshot(this.#session.current, (view) => findNode(view, ref));
  }

  defaultNode(kind: 'sink' | 'source'): api.NodeInfo | undefined {
    return nodeSnapshot(this.#session.current, (view) =>
      defaultNode(view, kind === 'sink' ? 'Audio/Sink' : 'Audio/Source'),
    );
  }

  waitFor<Found>(find: () => Found | undefined | false, options?: api.Cancellable): Promise<Found> {
    return this.#session.waitFor(find, options?.signal);
  }

  link(output: api.NodeRef | api.PortInfo, input: api.NodeRef | api.PortInfo): Promise<api.LinkInfo[]> {
    return link(this.#session, output, input);
  }

  unlink(made: api.LinkInfo): Promise<void> {
    return unlink(this.#session, made);
  }

  move(stream: api.NodeRef, target: api.NodeRef): Promise<void> {
    return move(this.#session, stream, target);
  }

  setVolume(node: api.NodeRef, volume: number): Promise<void> {
    return changeMixer(this.#session, node, (mixer) =>
      mixer.setVolume(inRange('volume', volume, 0, 2, 'number')),
    );
  }

  setMuted(node: api.NodeRef, muted: boolean): Promise<void> {
    return changeMixer(this.#session, node, (mixer) => mixer.setMute(muted));
  }

  setDefault(node: api.NodeRef): Promise<void> {
    return makeDefault(this.#session, node);
  }

  play(options: api.AudioOptions = {}): Writable {
    return play(this.#session, options);
  }

  record(options: api.RecordOptions = {}): Readable {
    return record(this.#session, options);
  }

  createMicrophone(options: api.AudioOptions): Writable {
    return createMicrophone(this.#session, options);
  }

  createSink(options: api.SinkOptions): Promise<api.Handle> {
    return createSink(this.#session, options);
  }

  createFilter(options: api.FilterOptions): Promise<api.Handle> {
    return createFilter(this.#session, options);
  }

  createMidiOutput(options: api.StreamOptions = {}): Promise<api.MidiOutput> {
    return createMidiOutput(this.#session, options);
  }

  createMidiInput(options: api.StreamOptions = {}): Promise<api.MidiInput> {
    return createMidiInput(this.#session, options);
  }

  createVideoOutput(options: api.VideoOutputOptions): Promise<api.VideoOutput> {
    return createVideoOutput(this.#session, options);
  }

  createVideoInput(options: api.VideoInputOptions = {}): Promise<api.VideoInput> {
    return createVideoInput(this.#session, options);
  }

  async close(): Promise<void> {
    this.#session.end();
    await dataThread.sync();
  }

  #follow(view: GraphView): void {
    for (const name of ['added', 'changed', 'removed'] as const)
      view.on(name, (...[object]) => this.#tell(name, view, object));
  }

  #tell(name: 'added' | 'changed' | 'removed', view: GraphView, object: Global): void {
    const snapshot = this.listenerCount(name) > 0 && snapshotOf(view, object);
    if (snapshot) this.emit(name, snapshot);
  }
}
