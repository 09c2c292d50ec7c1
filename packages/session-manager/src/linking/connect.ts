// Gives a stream and the target that has been chosen for it ports that fit, and links those.
import { logger } from '@pipeloom/context';
import { ParamId } from '@pipeloom/spa';
import { layoutFor, widestFormat } from '../nodes/audio-layout.js';
import { offersEncoded } from '../nodes/encoded-formats.js';
import type { ManagedNode } from '../nodes/managed-node.js';
import type { PortConfigurator } from '../nodes/port-configurator.js';
import type { Decision } from './choose-target.js';
import { type LinkTable, OWNER_KEY } from './link-table.js';
import { matchChannels } from './match-channels.js';
import { whyNotPassed } from './passthrough.js';
import { findDefinedTarget } from './steps/find-defined-target.js';
import type { StreamLinks } from './stream-links.js';
import type { Wishes } from './wishes.js';

const log = logger('s-linking');

/** Metadata dies with the session manager, so a link also says where its stream was moved: a JSON array. */
export const MOVE_KEY = 'pipeloom.link.moved-to';

export interface ConnectParts {
  readonly ports: PortConfigurator;
  readonly wishes: Wishes;
  readonly table: LinkTable;
}

interface Pairing {
  readonly stream: ManagedNode;
  readonly target: ManagedNode;
  readonly links: StreamLinks;
  readonly decision: Decision | undefined;
}

/** Why a stream is not linked to its target. */
interface Obstacle {
  readonly reason: string;
  /** Whether it can end without a change of the stream, which must then be tried again. */
  readonly mayPass?: boolean;
  /** Whether the target can take none of the stream's formats. */
  readonly isFormat?: boolean;
}

const NO_PORTS_YET: Obstacle = { reason: 'its ports are still to come' };

/** Call it again when the ports of either have changed. */
export function connect(pairing: Pairing, parts: ConnectParts): Obstacle | undefined {
  const { stream, target, links } = pairing;
  let reason = 'it offers neither raw audio nor compressed audio for S/PDIF';
  const isEncoded = offersEncoded(stream);
  // A stream that has begun with PCM is not interrupted when its sink comes free.
  if (isEncoded && (stream.passesThrough || stream.target !== target)) {
    const refusal = whyNotPassed(stream, target, parts.table);
    if (refusal === undefined) return connectEncoded(pairing, parts);
    reason = refusal;
  }
  const hasFormats = stream.media === 'Audio' && stream.global.params.get(ParamId.EnumFormat)?.length;
  if (!hasFormats || widestFormat(stream)) return connectRaw(pairing, parts);
  links.set(undefined);
  return { reason, mayPass: isEncoded, isFormat: true };
}

function connectEncoded(pairing: Pairing, parts: ConnectParts): Obstacle | undefined {
  const { stream, target, links, decision } = pairing;
  if (stream.target !== target) {
    log.info(`${stream.label} plays compressed audio on ${target.label}: ${decision?.reason ?? ''}`);
    links.set(target);
    stream.passesThrough = true;
  }
  const ready = [target, stream].map((node) => parts.ports.ensure(node, 'passthrough'));
  return ready.includes(false) ? NO_PORTS_YET : join(pairing, parts);
}

function connectRaw(pairing: Pairing, parts: ConnectParts): Obstacle | undefined {
  const { stream, target, links, decision } = pairing;
  const { ports } = parts;
  if (stream.passesThrough) links.set(undefined);
  if (!ports.ensureAny(target)) return { reason: 'the ports of its target are still to come', mayPass: true };
  if (stream.target !== target && decision)
    log.info(`${stream.label} goes to ${target.label}: ${decision.reason}`);
  if (ports.ensure(stream, layoutFor(stream, target, ports.layoutOf(target)))) return join(pairing, parts);
  links.set(target);
  return NO_PORTS_YET;
}

function join(
  { stream, target, links, decision }: Pairing,
  { ports, wishes }: ConnectParts,
): Obstacle | undefined {
  const [from, to] = stream.flow === 'output' ? [stream, target] : [target, stream];
  const pairs = matchChannels(ports.portsOf(from, 'output'), ports.portsOf(to, 'input'));
  const wish = wishes.of(stream);
  const isMoved = wish?.source === 'move' || wish?.source === 'saved';
  links.set(target, pairs, {
    [OWNER_KEY]: stream.serial,
    [MOVE_KEY]: isMoved ? JSON.stringify(wish.handles) : undefined,
  });
  if (decision?.step === findDefinedTarget) wishes.publish(stream, target);
  return pairs.length > 0 ? undefined : { reason: 'it has no ports that fit those of its target' };
}
