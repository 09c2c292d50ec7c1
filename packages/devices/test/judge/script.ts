// What a user does with a card. It follows from the card's sockets, and from what PipeWire makes of the card.
import type { CardModel } from '../mock-card/index.js';
import type { Side } from './side.js';
import type { NodeView, View } from './view.js';

export interface Step {
  readonly name: string;
  /** @param view that side's, from before the step */
  run(side: Side, view: View): unknown;
}

function* plugs({ sockets = {} }: CardModel, isPlugged: boolean): Generator<Step> {
  const seen = new Set<string | undefined>([undefined]);
  for (const [socket, { jack }] of Object.entries(sockets)) {
    if (seen.has(jack)) continue;
    seen.add(jack);
    yield {
      name: `${isPlugged ? 'plug in' : 'unplug'} ${socket}`,
      run: ({ card }) => card.setPlugged(socket, isPlugged, { name: `Screen ${socket}`, channels: 8 }),
    };
  }
}

function setProfile(profile: string): Step {
  return {
    name: `choose ${profile}`,
    run: ({ desk }, { card }) => desk.pactl('set-card-profile', card, profile),
  };
}

function set({ kind, label }: NodeView, what: string, ...values: string[]): Step {
  const nameIn = ({ nodes }: View) => nodes.find((node) => node.label === label)?.name ?? label;
  return {
    name: `set the ${what} of ${label} to ${values.join(' ')}`,
    run: ({ desk }, view) => desk.pactl(`set-${kind}-${what}`, nameIn(view), ...values),
  };
}

/** The first of each kind gets more. @param tried the kinds so far */
function* tryPort(node: NodeView, port: string, tried: Set<string>): Generator<Step> {
  if (node.ports.length > 1) yield set(node, 'port', port);
  const isNew = (kind: string) => !tried.has(kind) && tried.add(kind);
  yield set(
    node,
    'volume',
    ...Array.from({ length: node.channels }, (_, channel) => `${73 - 7 * (channel % 8)}%`),
  );
  if (isNew(node.kind))
    for (const volume of ['0%', '7%', '100%', '120%', '55%']) yield set(node, 'volume', volume);
  if (isNew(port)) yield* [set(node, 'mute', '1'), set(node, 'mute', '0')];
}

/** Enough of them to have each mapping once. */
function profilesToTry({ profiles }: View): string[] {
  const seen = new Set<string>(['off', 'pro-audio']);
  return profiles.filter((profile) => {
    const unseen = profile.split('+').filter((part) => !seen.has(part));
    for (const part of unseen) seen.add(part);
    return unseen.length > 0;
  });
}

/** @param reference gives PipeWire's view after the steps so far */
export function* scriptFor(model: CardModel, reference: () => View): Generator<Step> {
  const first = String(reference().facts.get('active profile'));
  // The policy alone decides.
  yield* plugs(model, true);
  yield* plugs(model, false);
  yield* plugs(model, true);

  const tried = new Set<string>();
  for (const profile of profilesToTry(reference())) {
    yield setProfile(profile);
    for (const node of reference().nodes.filter(({ label }) => !tried.has(label))) {
      tried.add(node.label);
      // They end on the port that the policy chose, so that both sides go on from the same state.
      for (const port of node.ports) yield* tryPort(node, port, tried);
    }
  }

  // What was saved comes back.
  yield* ['pro-audio', 'off', first].map(setProfile);
  yield* plugs(model, false);
}
