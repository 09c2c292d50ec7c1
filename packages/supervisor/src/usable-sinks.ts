import { connect, GraphView } from '@pipeloom/client';
import { logger } from '@pipeloom/context';
import { jsonMember, tryParseJson } from '@pipeloom/spa';

/** A config may switch off the policy that this waits for, and that is no reason not to start. */
const PATIENCE_MS = 10_000;

/** Waits until the session manager has given ports to every sink, and has made one of them the default. */
export async function waitForUsableSinks(): Promise<void> {
  const core = await connect({ manager: true });
  let timer: NodeJS.Timeout | undefined;
  try {
    const view = await GraphView.open(core, { Metadata: [] });
    const late = new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE_MS)));
    await Promise.race([view.until(() => whatIsMissing(view) === undefined), late]);
    const missing = whatIsMissing(view);
    if (missing !== undefined) logger('pw.service').warn(`starting although ${missing}`);
  } finally {
    clearTimeout(timer);
    core.close();
  }
}

function whatIsMissing(view: GraphView): string | undefined {
  const sinks = view
    .all('Node')
    .filter(({ props }) => /^Audio\/(Sink|Duplex)$/.test(props.get('media.class') ?? ''));
  const bare = sinks.find(
    ({ id }) => !view.portsOf(id).some(({ props }) => props.get('port.direction') === 'in'),
  );
  if (bare) return `the sink ${bare.props.get('node.name') ?? bare.id} has no ports`;

  const chosen = view.metadata('default')?.metadata.get(0, 'default.audio.sink');
  const name = jsonMember(tryParseJson(chosen), 'name')?.text;
  if (name === undefined || !sinks.some(({ props }) => props.get('node.name') === name))
    return 'there is no default sink';
  // The fallback sink is about to go when another has come, and would take a first stream's start with it.
  const devices = sinks.filter(({ props }) => !props.has('node.link-group'));
  return name === 'auto_null' && devices.length > 1 ? 'the fallback sink is still the default' : undefined;
}
