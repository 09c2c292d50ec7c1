// Changes to the graph. Each resolves once the view shows it.
import { DEFAULT_CLASSES, defaultNode, type Mixer, mixerOf, setDefault, setMetadata } from '@pipeloom/client';
import { Link } from '@pipeloom/protocol';
import { SystemError } from '@pipeloom/sys-native';
import type { Session } from './session.js';
import { portsOf, requireNode, snapshotOf } from './snapshots.js';
import type { LinkInfo, NodeRef, PortInfo } from './types.js';

/** How long the session manager, or a node's owner, may take. */
const PATIENCE_MS = 10_000;

async function takesEffect(session: Session, what: string, isDone: () => boolean): Promise<void> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  await session.waitFor(isDone, signal).catch((error: unknown) => {
    throw signal.aborted ? new SystemError('ETIMEDOUT', `${what} has not taken effect`) : error;
  });
}

export async function link(
  { view }: Session,
  output: NodeRef | PortInfo,
  input: NodeRef | PortInfo,
): Promise<LinkInfo[]> {
  const [from, to] = [portsOf(view, output, 'out'), portsOf(view, input, 'in')];
  // A single port goes to all on the other side.
  const count =
    from.length === 1 || to.length === 1 ? from.length * to.length : Math.min(from.length, to.length);
  const proxies = Array.from({ length: count }, (_, index) =>
    view.core.createObject('link-factory', Link, {
      'link.output.port': from[index % from.length]?.id,
      'link.input.port': to[index % to.length]?.id,
    }),
  );
  try {
    const ids = await Promise.all(proxies.map((proxy) => proxy.bound()));
    await view.settled();
    return ids.map((id) => {
      const made = view.get(id, 'Link');
      if (!made) throw new SystemError('EINVAL', 'the ports have no format in common');
      return snapshotOf(view, made) as LinkInfo;
    });
  } catch (error) {
    for (const proxy of proxies) proxy.destroy();
    throw error;
  }
}

export async function unlink({ view }: Session, { id, serial }: LinkInfo): Promise<void> {
  if (view.get(id, 'Link')?.serial !== serial) throw new SystemError('ENOENT', `there is no link ${id}`);
  await view.destroy(id);
  await view.settled();
}

export async function move(session: Session, streamRef: NodeRef, targetRef: NodeRef): Promise<void> {
  const { view } = session;
  const [stream, target] = [requireNode(view, streamRef), requireNode(view, targetRef)];
  await setMetadata(view, 'default', stream.id, 'target.object', String(target.serial), 'Spa:Id');
  await takesEffect(session, 'the move', () =>
    view.linksOf(stream.id).some((made) => view.linksOf(target.id).includes(made)),
  );
}

export async function changeMixer(
  session: Session,
  ref: NodeRef,
  change: (mixer: Mixer) => Promise<void>,
): Promise<void> {
  const { view } = session;
  const node = requireNode(view, ref);
  const mixer = mixerOf(view, node);
  if (!mixer) throw new SystemError('ENOTSUP', `node ${node.id} has no volume`);
  await change(mixer);
  await view.settled();
}

export async function makeDefault(session: Session, ref: NodeRef): Promise<void> {
  const { view } = session;
  const node = requireNode(view, ref);
  await setDefault(view, node);
  await takesEffect(session, 'the new default', () =>
    DEFAULT_CLASSES.some((mediaClass) => defaultNode(view, mediaClass) === node),
  );
}
