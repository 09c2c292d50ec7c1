import type { GlobalOf } from '@pipeloom/client';
import { type Dict, type Key, kind, type ObjectPod, type SourcePosition } from '@pipeloom/spa';
import { policyKey } from '../config/policy-key.js';

const SESSION_PRIORITY = policyKey('priority.session', kind.integer());
const DRIVER_PRIORITY = policyKey('priority.driver', kind.integer());
const CAPTURES_SINK = policyKey('stream.capture.sink', kind.boolean);
const LINK_GROUP = policyKey('node.link-group', kind.text);

export type Media = 'Audio' | 'Video' | 'Midi';

/** The way that media goes, seen from the node: a sink and a recorder are `input`. */
export type Flow = 'input' | 'output';

/** A node's properties as the policy sees them. */
export interface RuledProps {
  readonly props: Dict;
  /** Where the properties that rules have set were written. */
  readonly origins: ReadonlyMap<string, SourcePosition>;
}

export interface NodeClass {
  /** A stream looks for a target. Anything else is a device, real or not. */
  readonly isStream: boolean;
  readonly media: Media;
  readonly flow: Flow;
}

/**
 * What a node is to the policy, or undefined for one that is left alone, such as a JACK client. A stream of unknown
 * media, which is a GStreamer source without caps, counts as video.
 */
export function classify(props: Dict): NodeClass | undefined {
  const words =
    props
      .get('media.class')
      ?.replace(/^(Stream\/\w+)\/Unknown$/, '$1/Video')
      .split('/') ?? [];
  const media = (['Audio', 'Video', 'Midi'] as const).find((name) => words.includes(name));
  const takes = words.some((word) => ['Sink', 'Input', 'Duplex'].includes(word));
  const gives = words.some((word) => ['Source', 'Output'].includes(word));
  const isStream = words[0] === 'Stream';
  if (!media || !(takes || gives) || !(isStream || words[0] === media)) return undefined;
  return { isStream, media, flow: takes ? 'input' : 'output' };
}

/** A stream or a device that the policy looks after. */
export class ManagedNode implements NodeClass {
  readonly global: GlobalOf<'Node'>;
  readonly isStream: boolean;
  readonly media: Media;
  readonly flow: Flow;
  /** It was at work before this session manager came, so it must not be disturbed. */
  readonly isAdopted: boolean;
  ruled: RuledProps;
  /** The node that this stream is linked to. */
  target: ManagedNode | undefined;
  /** This stream plays compressed audio, and has its target for itself. */
  passesThrough = false;
  /** The saved volume that it was given. A client shows none while its stream has no channels. */
  restored: ObjectPod | undefined;
  /** The streams that are linked to this node. */
  readonly linkedStreams: Set<ManagedNode> = new Set();

  constructor(global: GlobalOf<'Node'>, nodeClass: NodeClass, ruled: RuledProps, isAdopted: boolean) {
    this.global = global;
    this.isStream = nodeClass.isStream;
    this.media = nodeClass.media;
    this.flow = nodeClass.flow;
    this.ruled = ruled;
    this.isAdopted = isAdopted;
  }

  get id(): number {
    return this.global.id;
  }

  get serial(): number {
    return this.global.serial;
  }

  get props(): Dict {
    return this.ruled.props;
  }

  get name(): string {
    return this.props.get('node.name') ?? '';
  }

  get mediaClass(): string {
    return this.props.get('media.class') ?? '';
  }

  /** The nodes of one filter, such as the two ends of a loopback, share a link group. */
  get linkGroup(): string | undefined {
    return LINK_GROUP.read(this.props);
  }

  get priority(): number {
    return SESSION_PRIORITY.read(this.props) ?? DRIVER_PRIORITY.read(this.props) ?? 0;
  }

  /** The flow of the devices that this stream looks for. A recorder may ask for a sink, to get its monitor. */
  get targetFlow(): Flow {
    return this.flow === 'output' || this.flag(CAPTURES_SINK) ? 'input' : 'output';
  }

  flag(key: Key<boolean>): boolean {
    return key.read(this.props) ?? false;
  }

  /** For messages. */
  get label(): string {
    return `${this.name || 'node'} (${this.id})`;
  }
}
